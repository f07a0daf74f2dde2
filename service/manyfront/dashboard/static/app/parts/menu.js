// A button that opens a box. Escape, or a click or the focus elsewhere, closes it.

import { useListener } from "../data/hooks.js";
import { html, useRef } from "../libraries.js";

export function Menu({ label, isQuiet, children }) {
  const element = useRef();
  const closeIfOutside = (event) => {
    if (!element.current.contains(event.target)) element.current.open = false;
  };
  useListener(document, "pointerdown", closeIfOutside);
  useListener(document, "focusin", closeIfOutside);
  const closeOnEscape = (event) => {
    if (event.key !== "Escape") return;
    element.current.open = false;
    element.current.firstElementChild.focus();
  };
  return html`<details class="menu" ref=${element} onKeyDown=${closeOnEscape}>
    <summary class=${isQuiet ? "quiet" : ""}>${label}</summary>
    <div class="menu-items">${children}</div>
  </details>`;
}
