// The chosen designs side by side, each against the first.

import { inGroup } from "../data/columns.js";
import { asText, number, sentenceCase } from "../data/format.js";
import { html } from "../libraries.js";
import { Swatch } from "../parts/marks.js";
import { Empty, Name, Panel, Scrolling } from "../parts/states.js";

// In the objective's units, since a share of degrees or decibels means nothing.
function difference(column, value, first) {
  if (value === first) return html`<span class="note">same</span>`;
  const verdict = column.sign * (value - first) < 0 ? "better" : "worse";
  return html`<span class=${verdict}>${number(Math.abs(value - first), 3)} ${verdict}</span>`;
}

function ObjectiveCell({ column, design, first }) {
  const value = column.value(design.trial);
  const [low, high] = column.extent;
  const standing =
    high > low ? column.scale(column.sign > 0 ? [1, 0] : [0, 1])(column.plotted(design.trial)) : 1;
  return html`<td>
    <div class="split">
      ${column.format(value)}${design !== first && difference(column, value, column.value(first.trial))}
    </div>
    <div class="bar slot-${design.slot}"><i style=${{ width: `${2 + 98 * standing}%` }} /></div>
  </td>`;
}

function ConstraintCell({ column, design }) {
  const margin = column.margin(column.value(design.trial));
  const words =
    margin < 0 ? `${number(-margin, 3)} beyond` : margin ? `${number(margin, 3)} to spare` : "on the limit";
  return html`<td>
    <div class="split">
      ${column.text(design.trial)}<span class=${margin < 0 ? "bad" : "note"}>${words}</span>
    </div>
  </td>`;
}

const TextCell = ({ text, title }) => html`<td><${Name} text=${text} title=${title} /></td>`;
const VariableCell = ({ column, design: { trial } }) =>
  html`<${TextCell} text=${column.text(trial)} title=${asText(trial.variables[column.name])} />`;
const CELLS = { objectives: ObjectiveCell, constraints: ConstraintCell, variables: VariableCell };

// Rows of [name, text for each design]: where each came from, and what its worker told with it.
function provenance(chosen) {
  const details = chosen.map(({ trial }) => new Map(Object.entries(trial.metadata ?? {})));
  const names = [...new Set(details.flatMap((each) => [...each.keys()]))];
  return [
    ...["source", "worker"].map((field) => [field, chosen.map(({ trial }) => trial[field] ?? "–")]),
    ...names.map((name) => [name, details.map((each) => (each.has(name) ? asText(each.get(name)) : "–"))]),
  ];
}

function Head({ design, view, onTry }) {
  const { trial, slot, isOnFront } = design;
  const putFirst = () => view.change({ chosen: [design, ...view.chosen.filter((each) => each !== design)] });
  const action = (label, words, onClick) =>
    html`<button class="link" aria-label=${words} onClick=${onClick}>${label}</button>`;
  return html`<th scope="col">
    <div class="design">
      <${Swatch} slot=${slot} />Trial ${trial.id}
      <button class="quiet" aria-label="Stop comparing trial ${trial.id}" onClick=${() => view.toggle(trial)}>
        ×
      </button>
    </div>
    ${!isOnFront && html`<div class="bad">No longer on the front</div>`}
    <div class="actions">
      ${
        design === view.chosen[0]
          ? html`<span class="note">Baseline</span>`
          : action("Make baseline", `Make baseline: trial ${trial.id}`, putFirst)
      }
      ${onTry && action("What if", `What if, from trial ${trial.id}`, () => onTry(trial))}
    </div>
  </th>`;
}

export function Comparison({ view, onTry }) {
  const { chosen, columns } = view;
  const section = (title, rows) =>
    rows.length > 0 &&
    html`<tbody>
      <tr class="section">
        <th scope="rowgroup" colspan=${chosen.length + 1}>${title}</th>
      </tr>
      ${rows}
    </tbody>`;
  const row = (name, note, cells) =>
    html`<tr>
      <th scope="row"><${Name} text=${name} />${note && html`<span class="note">${note}</span>`}</th>
      ${cells}
    </tr>`;
  const group = ([name, Cell]) =>
    section(
      sentenceCase(name),
      inGroup(columns, name).map((column) =>
        row(
          column.name,
          name !== "variables" && column.note,
          chosen.map((design) => html`<${Cell} column=${column} design=${design} first=${chosen[0]} />`),
        ),
      ),
    );
  const isFollowing = view.choice.chosen === null;
  const follow = html`<button class="quiet" onClick=${() => view.change({ chosen: null })}>
    Follow the short list
  </button>`;

  return html`<${Panel}
    id="comparison"
    title="Side by side"
    tools=${!isFollowing && follow}
    note="${isFollowing ? "The top of the short list. " : ""}A bar runs from the front's worst to its best."
  >
    ${
      chosen.length
        ? html`<${Scrolling} label="Chosen designs"
            ><table class="sticky">
              <thead>
                <tr>
                  <td />
                  ${chosen.map((design) => html`<${Head} key=${design.trial.id} design=${design} view=${view} onTry=${onTry} />`)}
                </tr>
              </thead>
              ${Object.entries(CELLS).map(group)}
              ${section(
                "Run",
                provenance(chosen).map(([name, texts]) =>
                  row(
                    name,
                    null,
                    texts.map((text) => html`<${TextCell} text=${text} />`),
                  ),
                ),
              )}
            </table><//
          >`
        : html`<${Empty}>Tick designs in the short list or the table, or click them in a chart.<//>`
    }
  <//>`;
}
