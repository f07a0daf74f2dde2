// Downloads go through `fetch`, since a link cannot carry the token.

import { preferencesOf } from "../data/choice.js";
import { html, useState } from "../libraries.js";
import { Menu } from "../parts/menu.js";
import { Notice } from "../parts/states.js";

const KEEP_MS = 60_000;

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}

export function Downloads({ source, study, choice }) {
  const [{ preparing, error }, setState] = useState({});
  const item = (label, note, file, load) => {
    const download = async () => {
      if (preparing) return;
      setState({ preparing: file });
      try {
        save(await load(), `${study.name ?? study.id}-${file}`);
        setState({});
      } catch (thrown) {
        setState({ error: thrown });
      }
    };
    return html`<button class="quiet" onClick=${download}>
      ${label}<span class="note">${preparing === file ? "Preparing…" : note}</span>
    </button>`;
  };
  const report = () => source.report(choice, preferencesOf(choice, study));
  return html`<${Menu} label="Download">
    ${source.isLive && item("Report", "One HTML file, with your preferences and chosen designs", "report.html", report)}
    ${item("Front", "CSV, with every digit", "front.csv", () => source.table("front"))}
    ${source.isLive && item("All trials", "CSV, with every digit", "trials.csv", () => source.table("trials"))}
    ${error && html`<${Notice} kind="bad">${error.message}<//>`}
  <//>`;
}
