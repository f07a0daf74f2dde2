// The bar at the top of every page.

import { session } from "../data/service.js";
import { forGood } from "../data/storage.js";
import { html, useLayoutEffect, useState } from "../libraries.js";

const THEMES = { system: "System theme", light: "Light", dark: "Dark" };

function ThemeSwitch() {
  const [theme, setTheme] = useState(() => forGood.read("theme") ?? "system");
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    forGood.write("theme", theme);
  }, [theme]);
  return html`<select
    class="quiet"
    aria-label="Theme"
    value=${theme}
    onChange=${(event) => setTheme(event.target.value)}
  >
    ${Object.entries(THEMES).map(([value, label]) => html`<option value=${value}>${label}</option>`)}
  </select>`;
}

const LOGO = html`<svg class="logo" viewBox="0 0 16 16" aria-hidden="true">
  <circle cx="3" cy="3" r="2.4" />
  <circle cx="5.8" cy="10.2" r="2.4" />
  <circle cx="13" cy="13" r="2.4" />
</svg>`;

export function Frame({ title, isReport, status, links, children }) {
  useLayoutEffect(() => {
    document.title = title ? `${title} · manyfront` : "manyfront";
  }, [title]);
  return html`
    <header class="top">
      ${isReport ? html`<span class="brand">${LOGO} manyfront</span>` : html`<a class="brand" href="#/">${LOGO} manyfront</a>`}
      ${links}
      <span class="connection" role="status">${status}</span>
      ${session.token && !isReport && html`<button class="quiet" onClick=${() => session.askForToken()}>Forget token</button>`}
      <${ThemeSwitch} />
    </header>
    <main>${children}</main>
  `;
}

// What the bar says about a polled answer.
export function connection({ data, error }) {
  if (!data) return null;
  if (error) return html`<span class="bad">${error.message} This is its last answer.</span>`;
  return html`<span class="live">Live</span>`;
}
