// Dragging out a limit. The limit is the truth, and the brush only shows and changes it.

import { digitsBetween } from "../data/format.js";
import { useLatest } from "../data/hooks.js";
import { d3, html, useLayoutEffect, useMemo, useRef } from "../libraries.js";

const THINNEST = 4;

// The limit between two pixels, in round figures. An end dragged past the axis is open.
export function limitBetween(column, scale, pixels) {
  const [low, high] = d3.extent(scale.domain());
  const ends = d3.extent(pixels, scale.invert);
  const digits = column.isLog ? 3 : digitsBetween(low, high) - 1;
  const [lower, upper] = column.isWhole
    ? [Math.ceil(ends[0]), Math.floor(ends[1])]
    : ends.map((end) => Number(end.toPrecision(digits)));
  const limit = [ends[0] <= low ? null : lower, ends[1] >= high ? null : upper];
  return lower > upper || limit.every((end) => end === null) ? null : limit;
}

// Where a limit lies between the pixels `first` and `last`.
export function pixelsOf(column, scale, limit, [first, last]) {
  const room = column.choices ? 0.4 : 0;
  const runsBackwards = scale(column.domain[0]) > scale(column.domain[1]);
  const edges = runsBackwards ? [last, first] : [first, last];
  const ends = (limit ?? [null, null]).map((end, side) => {
    const pixel = end === null ? edges[side] : scale(end + (side ? room : -room));
    return Number.isFinite(pixel) ? Math.min(Math.max(pixel, first), last) : edges[0];
  });
  const [from, to] = d3.extent(ends);
  const lacking = Math.max(0, THINNEST - (to - from)) / 2;
  return [from - lacking, to + lacking];
}

// `make` is d3.brush or d3.brushY. `onSelect` gets pixels, or null.
export function Brush({ make, extent, selection, onSelect }) {
  const element = useRef();
  const isDragging = useRef(false);
  const latest = useLatest(onSelect);
  const brush = useMemo(() => make().keyModifiers(false).on("start brush end", (event) => {
    if (!event.sourceEvent) return;
    isDragging.current = event.type !== "end";
    if (event.type !== "start") latest.current(event.selection);
  }), []);

  useLayoutEffect(() => {
    d3.select(element.current).call(brush.extent(extent));
  }, [extent.join()]);
  useLayoutEffect(() => {
    if (!isDragging.current) d3.select(element.current).call(brush.move, selection);
  });
  return html`<g class="brush" ref=${element} />`;
}
