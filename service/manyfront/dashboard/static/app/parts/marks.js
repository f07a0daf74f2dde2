// A chosen design has one colour and one shape everywhere, so colour alone never tells two apart.

import { MOST_CHOSEN } from "../data/choice.js";
import { d3, html } from "../libraries.js";

const SHAPES = [
  d3.symbolCircle,
  d3.symbolSquare,
  d3.symbolTriangle,
  d3.symbolDiamond,
  d3.symbolCross,
  d3.symbolStar,
];

export const Mark = ({ slot, x = 0, y = 0, size = 64 }) =>
  html`<path
    class="mark slot-${slot}"
    transform="translate(${x},${y})"
    d=${d3.symbol(SHAPES[slot], size)()}
  />`;

export const Swatch = ({ slot }) =>
  html`<svg class="swatch" viewBox="-8 -8 16 16" aria-hidden="true">
    ${slot !== undefined && html`<${Mark} slot=${slot} />`}
  </svg>`;

// The tick box that puts a design into the comparison.
export function Pick({ trial, view }) {
  const slot = view.chosen.find((each) => each.trial.id === trial.id)?.slot;
  const isFull = slot === undefined && !view.canChooseMore;
  return html`<label
    class="pick"
    title=${isFull ? `At most ${MOST_CHOSEN} designs are compared. Untick one first.` : ""}
  >
    <input
      type="checkbox"
      aria-label="Compare trial ${trial.id}"
      checked=${slot !== undefined}
      disabled=${isFull}
      onChange=${() => view.toggle(trial)}
    />
    <${Swatch} slot=${slot} />
    <span>${trial.id}</span>
  </label>`;
}
