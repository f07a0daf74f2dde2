// Change a design's variables, and see what the models expect.

import { inGroup } from "../data/columns.js";
import { digitsBetween, percent } from "../data/format.js";
import { useAnswer, useModelRevision } from "../data/hooks.js";
import { widened } from "../data/spans.js";
import { d3, html } from "../libraries.js";
import { ChoiceField, NumberField } from "../parts/fields.js";
import { Answered, Empty, Name, Notice, Panel } from "../parts/states.js";

const NOTCHES = 200;

// A variable's slider: how many notches it has, and the way from a value to a notch and back.
function sliderOf({ definition: { lower, upper, step, type, log } }) {
  const grid = step ?? (type === "integer" ? 1 : 0);
  const steps = grid && Math.floor((upper - lower) / grid + 1e-9);
  const notches = grid && !log ? Math.min(steps, NOTCHES) : NOTCHES;
  const last = grid ? lower + steps * grid : upper;
  const scale = (log ? d3.scaleLog() : d3.scaleLinear()).domain([lower, last]).range([0, notches]);
  const valueAt = (notch) => {
    const value = scale.invert(notch);
    if (grid) return Number((lower + Math.round((value - lower) / grid) * grid).toPrecision(15));
    return Math.min(Math.max(Number(value.toPrecision(digitsBetween(lower, upper))), lower), upper);
  };
  return { notches, notchOf: scale, valueAt };
}

function Variable({ column, value, isChanged, onChange }) {
  const name = html`<span class=${isChanged ? "changed" : ""}><${Name} text=${column.name} /></span>`;
  if (column.choices)
    return html`${name}<${ChoiceField}
        label=${column.name}
        column=${column}
        value=${value}
        onChange=${onChange}
      />`;
  const { notches, notchOf, valueAt } = sliderOf(column);
  const shown =
    isChanged || column.isWhole ? value : Number(value.toPrecision(digitsBetween(...column.domain)));
  return html`${name}
    <input
      type="range"
      min="0"
      max=${notches}
      value=${Math.round(notchOf(value))}
      aria-label=${column.name}
      aria-valuetext=${shown}
      onInput=${({ target }) => onChange(valueAt(target.valueAsNumber))}
    />
    <${NumberField} label="Value of ${column.name}" value=${shown} onChange=${onChange} />`;
}

function Estimate({ column, estimate: { mean, lower, upper }, start }) {
  const measured = column.value(start);
  const scale = column.scale([0, 100], widened(d3.extent([...column.domain, lower, upper, measured])));
  const at = (value) => `${scale(value)}%`;
  return html`<tr>
    <th scope="row"><${Name} text=${column.name} /></th>
    <td>${column.format(mean)}</td>
    <td class="note ends"><span>${column.format(lower)}</span> <span>to ${column.format(upper)}</span></td>
    <td class="interval" title="Trial ${start.id}: ${column.format(measured)}">
      <svg aria-hidden="true">
        <line class="track" x2="100%" y1="8" y2="8" />
        <line class="likely" x1=${at(lower)} x2=${at(upper)} y1="8" y2="8" />
        <line class="measured" x1=${at(measured)} x2=${at(measured)} y1="1" y2="15" />
        <circle cx=${at(mean)} cy="8" r="3.5" />
      </svg>
    </td>
  </tr>`;
}

function Forecast({ answer: { status, detail, trustworthy, level, predictions }, columns, start }) {
  if (status !== "ok") return html`<${Empty}>${detail}<//>`;
  const [prediction] = predictions;
  const outputs = columns.filter((column) => column.group !== "variables");
  return html`
    <div class="scrolling forecast">
      <table>
        <thead>
          <tr>
            <td />
            <th scope="col">Expected</th>
            <th scope="col">${percent(level)} interval</th>
            <th scope="col" class="text"><i class="tick" />Trial ${start.id}</th>
          </tr>
        </thead>
        <tbody>
          ${outputs.map(
            (column) =>
              html`<${Estimate}
                column=${column}
                estimate=${prediction[column.group][column.name]}
                start=${start}
              />`,
          )}
        </tbody>
      </table>
    </div>
    ${
      inGroup(columns, "constraints").length > 0 &&
      html`<p>
        Chance of keeping every constraint: <strong>${percent(prediction.feasible_probability)}</strong>
      </p>`
    }
    ${[...prediction.warnings, ...(trustworthy ? [] : [detail])].map((words) => html`<${Notice} kind="warning"><bdi>${words}</bdi><//>`)}
  `;
}

// `tried` is {trial, changes}, with the changed values by a column's index. Until there is one, the panel
// starts from the first chosen design.
export function WhatIf({ source, revision, view, tried, onTried }) {
  const variables = inGroup(view.columns, "variables");
  const { trial: start, changes = {} } = tried ?? { trial: view.chosen[0]?.trial ?? view.front.trials[0] };
  const valueOf = (column) => changes[column.index] ?? column.value(start);
  const design = variables.map((column) =>
    column.choices ? column.choices[valueOf(column)] : valueOf(column),
  );
  const [element, modelRevision] = useModelRevision(revision);
  const answer = useAnswer(
    () => source.predict(design),
    modelRevision === null ? null : JSON.stringify([modelRevision, design]),
  );
  const change = (column) => (value) =>
    onTried({ trial: start, changes: { ...changes, [column.index]: value } });
  const reset =
    Object.keys(changes).length > 0 &&
    html`<button class="quiet" onClick=${() => onTried({ trial: start })}>Reset</button>`;

  return html`<${Panel}
    id="what-if"
    title="What if"
    note="From trial ${start.id}. Predicted, not simulated."
    tools=${reset}
    isBusy=${answer.isLoading}
    elementRef=${element}
  >
    <div class="scrolling variables">
      ${variables.map(
        (column) =>
          html`<${Variable}
            key=${column.index}
            column=${column}
            value=${valueOf(column)}
            isChanged=${valueOf(column) !== column.value(start)}
            onChange=${change(column)}
          />`,
      )}
    </div>
    <${Answered} answer=${answer} waiting="Fitting the models…">
      ${(data) => html`<${Forecast} answer=${data} columns=${view.columns} start=${start} />`}
    <//>
  <//>`;
}
