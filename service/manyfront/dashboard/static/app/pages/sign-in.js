// Asks for a token.

import { session } from "../data/service.js";
import { html, useEffect, useRef } from "../libraries.js";
import { Frame } from "../parts/frame.js";
import { Notice } from "../parts/states.js";

export function SignIn({ refusal, onToken }) {
  const field = useRef();
  useEffect(() => field.current.focus(), []);
  const submit = (event) => {
    event.preventDefault();
    session.setToken(field.current.value.trim());
    onToken();
  };
  // The field has no name, so that no browser can ever put it in an address.
  return html`<${Frame} title="Token">
    <form class="panel sign-in" onSubmit=${submit}>
      <h1>This service needs a token</h1>
      <p class="note">A viewer's token for one study is enough. It is kept until you close this tab.</p>
      ${refusal.why ? html`<${Notice} kind="bad">${refusal.why}<//>` : null}
      <label for="token">Token</label>
      <input
        id="token"
        type="password"
        autocomplete="current-password"
        required
        ref=${field}
        pattern="\\s*[!-~][ -~]*\\s*"
        title="A token has only ASCII letters, digits and punctuation."
      />
      <button class="primary">Open</button>
    </form>
  <//>`;
}
