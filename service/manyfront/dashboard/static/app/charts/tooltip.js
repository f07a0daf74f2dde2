// The values under the pointer.

import { inGroup } from "../data/columns.js";
import { html, useLayoutEffect, useRef, useState } from "../libraries.js";
import { Values } from "../parts/states.js";

const GAP = 14;
const MOST_ROWS = 12;

// `at` is a point of the window. `rows` are [name, text].
export function Tooltip({ at: [x, y], title, rows, hint }) {
  const element = useRef();
  useLayoutEffect(() => {
    const { offsetWidth: width, offsetHeight: height, style } = element.current;
    const left = x + GAP + width < document.documentElement.clientWidth ? x + GAP : x - GAP - width;
    style.left = `${Math.max(0, left)}px`;
    style.top = `${Math.max(0, Math.min(y + GAP, innerHeight - height - GAP))}px`;
  });
  return html`<div class="tooltip" role="tooltip" ref=${element}>
    <strong>${title}</strong>
    <${Values} rows=${rows} />
    ${hint && html`<p class="note">${hint}</p>`}
  </div>`;
}

// Pointing at a design marks it in every chart, and a click chooses it. `nearest` gets a point of the chart.
// Gives the chart's handlers and its tooltip, which lists `first` before the objectives.
export function usePointing(view, nearest, first = []) {
  const [at, setAt] = useState(null);
  const under = (event) => {
    const { left, top } = event.currentTarget.getBoundingClientRect();
    return event.buttons ? null : nearest(event.clientX - left, event.clientY - top, event);
  };
  const point = (trial, event) => {
    view.point(trial?.id);
    setAt(trial ? [event.clientX, event.clientY] : null);
  };
  const handlers = {
    onPointerMove: (event) => point(under(event), event),
    onPointerLeave: () => point(null),
    onClick: (event) => {
      const trial = under(event);
      if (trial) view.toggle(trial);
    },
  };
  const trial = view.hovered;
  if (!at || !trial) return [handlers, null];
  const columns = [...new Set([...first, ...inGroup(view.columns, "objectives")])].slice(0, MOST_ROWS);
  const rows = columns.map((column) => [column.name, column.text(trial)]);
  const isChosen = view.chosen.some((each) => each.trial.id === trial.id);
  const hint = isChosen ? "Click to stop comparing" : view.canChooseMore && "Click to compare";
  return [handlers, html`<${Tooltip} at=${at} title="Trial ${trial.id}" rows=${rows} hint=${hint} />`];
}
