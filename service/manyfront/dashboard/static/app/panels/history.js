// Hypervolume against evaluations.

import { Grid, plane } from "../charts/axes.js";
import { Tooltip } from "../charts/tooltip.js";
import { count, counted, number } from "../data/format.js";
import { useWidth } from "../data/hooks.js";
import { widened } from "../data/spans.js";
import { d3, html, useState } from "../libraries.js";
import { Menu } from "../parts/menu.js";
import { Answered, Empty, Panel, Values } from "../parts/states.js";

const HEIGHT = 250;

// How much the last quarter of the evaluations added, which says whether more are worth paying for.
function lateGain(points) {
  const last = points.at(-1);
  const earlier = points.findLast((point) => point.evaluations <= 0.75 * last.evaluations);
  if (!(earlier?.hypervolume > 0)) return "";
  const gain = last.hypervolume / earlier.hypervolume - 1;
  const over = `over the last ${counted(last.evaluations - earlier.evaluations, "evaluation")}`;
  if (Math.abs(gain) < 1e-4) return `No measurable gain ${over}`;
  return `${gain > 0 ? "Up" : "Down"} ${gain < 9 ? `${number(Math.abs(gain) * 100, 2)}%` : `${number(gain + 1, 2)}-fold`} ${over}`;
}

function Curve({ points, isEveryResult }) {
  const [element, width] = useWidth();
  const [pointed, setPointed] = useState(null);
  const last = points.at(-1);
  const frame = plane(
    Math.max(width, 160),
    HEIGHT,
    (range) => d3.scaleLinear([0, last.evaluations], range),
    (range) => d3.scaleLinear(widened([0, d3.max(points, (point) => point.hypervolume)]), range).nice(4),
    { isWhole: true },
  );
  const [x, y] = [(point) => frame.x(point.evaluations), (point) => frame.y(point.hypervolume)];
  const curve = isEveryResult ? d3.curveStepAfter : d3.curveLinear;
  const point = (event) => {
    const [px] = d3.pointer(event);
    setPointed({
      point: d3.least(points, (each) => Math.abs(x(each) - px)),
      at: [event.clientX, event.clientY],
    });
  };
  const marked = pointed?.point ?? last;
  return html`<div ref=${element} class="plot">
    <svg
      width=${width}
      height=${HEIGHT}
      role="img"
      onPointerMove=${point}
      onPointerLeave=${() => setPointed(null)}
      aria-label="The hypervolume is ${number(last.hypervolume)} after ${counted(last.evaluations, "evaluation")}"
    >
      <${Grid} plane=${frame} />
      <path class="area" d=${d3.area(x, frame.y(0), y).curve(curve)(points)} />
      <path class="curve" d=${d3.line(x, y).curve(curve)(points)} />
      <circle class="curve-end" r="3.5" cx=${x(marked)} cy=${y(marked)} />
    </svg>
    ${
      pointed &&
      html`<${Tooltip}
        at=${pointed.at}
        title="After ${count(marked.evaluations)}"
        rows=${[["Hypervolume", number(marked.hypervolume, 6)]]}
      />`
    }
  </div>`;
}

function History({ history, study, isFeasible }) {
  const points = history.points.filter((point) => point.hypervolume !== null);
  if (!isFeasible) return html`<${Empty}>The hypervolume starts with the first feasible trial.<//>`;
  if (!points.length) return html`<${Empty}>In these units the hypervolume is too large for a number.<//>`;
  if (!points.some((point) => point.hypervolume > 0)) {
    return html`<${Empty}
      >The hypervolume is 0: no design is better than the reference in every objective.<//
    >`;
  }
  return html`
    <div class="axis-title">${lateGain(points)}</div>
    <${Curve} points=${points} isEveryResult=${study.mode === "expensive"} />
    <div class="axis-title across note">evaluations</div>
  `;
}

const Reference = ({ history, study }) =>
  html`<${Menu} label="Reference" isQuiet>
    <p class="note">
      The hypervolume is the space between the front and this point, which follows the front where an
      objective has no <code>worst</code>.
    </p>
    <${Values} rows=${study.objectives.map(({ name }) => [name, number(history.reference[name])])} />
  <//>`;

export const HistoryPanel = ({ answer, study, isFeasible }) =>
  html`<${Panel}
    id="history"
    title="Hypervolume"
    note=${answer.data?.estimated && "estimated"}
    isBusy=${answer.isLoading}
    tools=${answer.data && isFeasible && html`<${Reference} history=${answer.data} study=${study} />`}
  >
    <${Answered} answer=${answer}>
      ${(history) => html`<${History} history=${history} study=${study} isFeasible=${isFeasible} />`}
    <//>
  <//>`;
