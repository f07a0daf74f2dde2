// A panel, and what it shows while it has nothing else to.

import { html } from "../libraries.js";

export const Empty = ({ children }) => html`<p class="empty">${children}</p>`;

export const Notice = ({ kind = "plain", children }) =>
  html`<p class="notice ${kind}" role=${kind === "bad" ? "alert" : "status"}>${children}</p>`;

// Draws `children(data)` once `answer` has data, and keeps it there when a later request fails.
export function Answered({ answer: { data, error }, waiting = "Loading…", children }) {
  return html`
    ${error ? html`<${Notice} kind="bad">${error.message} ${error.mayPass ? "Trying again…" : ""}<//>` : null}
    ${data ? children(data) : !error && html`<p class="empty waiting" role="status">${waiting}</p>`}
  `;
}

export function Panel({ id, title, note, tools, isBusy = false, elementRef, children }) {
  return html`<section
    class="panel"
    id=${id}
    aria-labelledby="${id}-title"
    aria-busy=${isBusy}
    ref=${elementRef}
  >
    <header>
      <h2 id="${id}-title" tabindex="-1">${title}</h2>
      <span class="note">${note}</span>
      <div class="tools">${tools}</div>
    </header>
    ${children}
  </section>`;
}

// A box that scrolls, by keyboard too.
export const Scrolling = ({ label, children }) =>
  html`<div class="scrolling" role="group" aria-label=${label} tabindex="0">${children}</div>`;

// A user's text, cut to the room there is. It cannot turn the text around it right to left.
export const Name = ({ text, title = text }) => html`<bdi class="name" title=${title}>${text}</bdi>`;

export const Values = ({ rows }) =>
  html`<dl class="values">
    ${rows.map(
      ([name, text]) =>
        html`<dt><${Name} text=${name} /></dt>
          <dd><${Name} text=${text} /></dd>`,
    )}
  </dl>`;

export function goToPanel(id) {
  document.getElementById(`${id}-title`).focus({ preventScroll: true });
  document.getElementById(id).scrollIntoView({ block: "start" });
}
