// How well the models predict results that they have not seen, and which variables matter.

import { dots } from "../charts/axes.js";
import { inGroup, isLopsided, widened } from "../data/columns.js";
import { count, counted, number, percent, sentenceCase } from "../data/format.js";
import { useAnswer, useModelRevision } from "../data/hooks.js";
import { d3, html, useMemo } from "../libraries.js";
import { Answered, Empty, Name, Notice, Panel, Scrolling, Values } from "../parts/states.js";

const SIDE = 132;
const MOST_VARIABLES = 20;

function Accuracy({ name, model: { verdict, r2, rank_correlation: rank, rmse, observed, predicted } }) {
  const domain = widened(d3.extent([...observed, ...predicted]));
  const isLog = isLopsided(domain, observed);
  const x = (isLog ? d3.scaleLog() : d3.scaleLinear()).domain(domain).range([6, SIDE - 6]);
  const figure = (value) => (value === null ? "–" : value < -9 ? number(value, 2) : d3.format(".2f")(value));
  return html`<figure>
    <figcaption><${Name} text=${name} /><span class="badge ${verdict}">${sentenceCase(verdict)}</span></figcaption>
    <svg viewBox="0 0 ${SIDE} ${SIDE}" role="img" aria-label="Predicted against observed ${name}">
      <path class="diagonal" d="M0,${SIDE}L${SIDE},0" />
      <path class="dots within" d=${dots(observed.map((value, row) => [x(value), SIDE - x(predicted[row])]))} />
      ${isLog && html`<text x="6" y="14">log</text>`}
    </svg>
    <${Values} rows=${[["R²", figure(r2)], ["Rank corr.", figure(rank)], ["RMS error", number(rmse, 2)]]} />
  </figure>`;
}

function Importance({ outputs, variables }) {
  const mostEffect = ({ name }) => -d3.max(outputs, ([, model]) => model.importance[name]);
  const shown = d3.sort(variables, mostEffect).slice(0, MOST_VARIABLES);
  const cell = (share) => html`<td class="share" style=${{ "--share": share }}>
    <span class=${share < 0.005 ? "note" : ""}>${percent(share)}</span>
  </td>`;
  return html`
    <${Scrolling} label="Importance of the variables"><table class="sticky">
      <thead><tr><td />${outputs.map(([name, { verdict }]) => html`<th scope="col">
        <${Name} text=${name} />${verdict === "poor" && html`<span class="worse">poor model</span>`}
      </th>`)}</tr></thead>
      <tbody>${shown.map(({ name }) => html`<tr>
        <th scope="row"><${Name} text=${name} /></th>${outputs.map(([, model]) => cell(model.importance[name]))}
      </tr>`)}</tbody>
    </table><//>
    ${shown.length < variables.length && html`<p class="note">The ${shown.length} of ${count(variables.length)} variables that matter most.</p>`}
  `;
}

function Report({ report, columns }) {
  if (report.status !== "ok") return html`<${Empty}>${report.detail}<//>`;
  const outputs = columns.filter((column) => column.group !== "variables").map(({ name, group }) => [name, report[group][name]]);
  return html`
    <${Notice} kind=${report.trustworthy ? "plain" : "warning"}><bdi>${report.detail}</bdi><//>
    <div class="model">
      <div id="accuracy">
        <h3>Accuracy <span class="note">Each result (across) against its prediction from the others (up)</span></h3>
        <div class="scrolling multiples">${outputs.map(([name, model]) => html`<${Accuracy} name=${name} model=${model} />`)}</div>
      </div>
      <div id="importance">
        <h3>Importance <span class="note">Each variable's share of the effect on an output</span></h3>
        <${Importance} outputs=${outputs} variables=${inGroup(columns, "variables")} />
      </div>
    </div>
  `;
}

export function Model({ source, revision, columns }) {
  const [element, modelRevision] = useModelRevision(revision);
  const answer = useAnswer(source.model, source.isLive ? modelRevision : revision);
  const report = useMemo(() => answer.data && html`<${Report} report=${answer.data} columns=${columns} />`, [answer.data]);
  const note = answer.data?.status === "ok" && `Learnt from ${counted(answer.data.trial_ids.length, "result")}`;
  return html`<${Panel} id="model" title="Models" note=${note} isBusy=${answer.isLoading} elementRef=${element}>
    <${Answered} answer=${answer} waiting="Fitting the models…">${() => report}<//>
  <//>`;
}
