// Two columns of the front against each other, with the latest other results behind them.

import { useWidth } from "../data/hooks.js";
import { widened } from "../data/spans.js";
import { d3, html, useMemo } from "../libraries.js";
import { Mark } from "../parts/marks.js";
import { Grid, dots, plane } from "./axes.js";
import { Brush, limitBetween, pixelsOf } from "./brush.js";
import { usePointing } from "./pointing.js";

const HEIGHT = 250;
const REACH = 12;

// The front's own span, and as much of the other results as leaves the front half of the axis.
function domainOf(column, others) {
  if (column.group === "variables" || column.isClipped) return column.domain;
  const values = others.map((trial) => column.value(trial));
  const [low, high] = column.extent;
  if (low === high) {
    // a lone design has no span to go by, so go by the nearer half of the others
    const reach = 2 * d3.median(values, (value) => Math.abs(value - low));
    return widened(d3.extent([low, ...values.filter((value) => Math.abs(value - low) <= reach)]));
  }
  const share = column.scale([0, 1]);
  return d3.extent([...column.domain, ...values.filter((value) => Math.abs(share(value) - 0.5) <= 1)]);
}

export function Scatter({ view, across, up, others }) {
  const [element, width] = useWidth();
  const frame = useMemo(() => {
    const scaleOf = (column) => (range) => column.scale(range, domainOf(column, others));
    return plane(Math.max(width, 160), HEIGHT, scaleOf(across), scaleOf(up), across, up);
  }, [width, across, up, others]);
  const { x, y, left, right, top, bottom } = frame;
  const place = (trial) => [x(across.plotted(trial)), y(up.plotted(trial))];

  const points = useMemo(() => {
    const isInside = ([px, py]) => px >= left && px <= right && py >= top && py <= bottom;
    const layer = (kind, trials) =>
      html`<path class="dots ${kind}" d=${dots([...trials].map(place).filter(isInside))} />`;
    return html`<g class=${view.front.trials.length > 300 ? "crowded" : ""}>
      ${layer("others", others)}${layer("outside", d3.difference(view.front.trials, view.within))}${layer("within", view.within)}
    </g>`;
  }, [frame, view.within]);

  const nearest = (trials, [px, py], closeness) => {
    const distance = (trial) => Math.hypot(place(trial)[0] - px, place(trial)[1] - py);
    const trial = d3.least(trials, distance);
    return trial && distance(trial) <= REACH * closeness ? trial : null;
  };
  const { pointed, handlers, tooltip } = usePointing(view, nearest, [across, up]);

  const [xLimit, yLimit] = [across, up].map((column) => view.choice.limits[column.index]);
  const selection =
    xLimit || yLimit
      ? d3.zip(pixelsOf(across, x, xLimit, [left, right]), pixelsOf(up, y, yLimit, [top, bottom]))
      : null;
  const select = (corners) => {
    if (!corners && pointed) return; // the click was meant for a design
    const [xs, ys] = corners ? d3.transpose(corners) : [];
    view.set("limits", up, ys ? limitBetween(up, y, ys, yLimit) : null);
    view.set("limits", across, xs ? limitBetween(across, x, xs, xLimit) : null);
  };

  return html`<div ref=${element} class="plot">
    <svg
      width=${width}
      height=${HEIGHT}
      role="img"
      class=${tooltip ? "pointing" : ""}
      ...${handlers}
      aria-label="Scatter plot of ${up.name} against ${across.name}"
    >
      <${Grid} plane=${frame} />
      ${points}
      <${Brush}
        make=${d3.brush}
        extent=${[
          [left, top],
          [right, bottom],
        ]}
        selection=${selection}
        onSelect=${select}
      />
      <g>
        ${view.chosen
          .toReversed()
          .map(
            ({ trial, slot }) =>
              html`<${Mark} slot=${slot} x=${place(trial)[0]} y=${place(trial)[1]} size=${110} />`,
          )}
      </g>
      ${pointed && html`<circle class="hovered" r="8" cx=${place(pointed)[0]} cy=${place(pointed)[1]} />`}
    </svg>
    ${tooltip}
  </div>`;
}
