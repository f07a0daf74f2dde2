// Weights, aspiration levels and limits, which the short list follows.

import { NO_PREFERENCES } from "../data/choice.js";
import { inGroup } from "../data/columns.js";
import { number } from "../data/format.js";
import { html, useLayoutEffect, useState } from "../libraries.js";
import { ChoiceField, NumberField } from "../parts/fields.js";
import { Menu } from "../parts/menu.js";
import { Name, Panel } from "../parts/states.js";

const WEIGHTS = [0, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 0.85, 1, 1.2, 1.5, 2, 3, 5, 7, 10, 20]; // 1 is in the middle

function Objective({ column, view: { choice, set }, isLive }) {
  const weight = choice.weights[column.index] ?? 1;
  const slide = ({ target }) => {
    const picked = WEIGHTS[target.valueAsNumber];
    set("weights", column, picked === 1 ? null : picked);
  };
  return html`
    <${Name} text=${column.name} />
    <input
      type="range"
      min="0"
      max=${WEIGHTS.length - 1}
      value=${WEIGHTS.indexOf(weight)}
      disabled=${!isLive}
      aria-label="Weight of ${column.name}"
      aria-valuetext=${weight}
      onInput=${slide}
    />
    <span class=${weight === 1 ? "note" : ""}>×${number(weight)}</span>
    <${NumberField}
      label="Aspiration for ${column.name}"
      value=${choice.aspirations[column.index]}
      disabled=${!isLive}
      placeholder=${column.sign > 0 ? "at most" : "at least"}
      onChange=${(value) => set("aspirations", column, value)}
    />
  `;
}

function Limit({ column, limit, onChange }) {
  const field = (side) => {
    const label = `${side ? "Highest" : "Lowest"} ${column.name}`;
    if (column.choices) {
      const ends = [limit[0] ?? 0, limit[1] ?? column.choices.length - 1];
      return html`<${ChoiceField}
        label=${label}
        column=${column}
        value=${ends[side]}
        onChange=${(position) => onChange(ends.with(side, position).sort((a, b) => a - b))}
      />`;
    }
    const check = (value) => {
      const [lower, upper] = limit.with(side, value);
      return (lower ?? -Infinity) > (upper ?? Infinity)
        ? "The lowest value must not be above the highest."
        : "";
    };
    return html`<${NumberField}
      label=${label}
      value=${limit[side]}
      placeholder="any"
      check=${check}
      onChange=${(value) => onChange(limit.with(side, value))}
    />`;
  };
  return html`<div class="limit" id="limit-${column.index}">
    <${Name} text=${column.name} />${field(0)}<span class="note">to</span>${field(1)}
    <button class="quiet" aria-label="Remove the limit on ${column.name}" onClick=${() => onChange(null)}>
      ×
    </button>
  </div>`;
}

// The keyboard's way to what dragging along an axis does. The focus goes on to the limit's first field.
function AddLimit({ view: { choice, columns, set } }) {
  const [added, setAdded] = useState(null);
  useLayoutEffect(() => {
    if (added) document.querySelector(`#limit-${added.index} :is(input, select)`).focus();
  }, [added]);
  const add = (column) => {
    set("limits", column, choice.limits[column.index] ?? [null, null]);
    setAdded({ index: column.index });
  };
  return html`<${Menu} label="Add a limit" isQuiet>
    ${columns.map((column) => html`<button class="quiet" onClick=${() => add(column)}><${Name} text=${column.name} /></button>`)}
  <//>`;
}

export function Preferences({ view, isLive }) {
  const { choice, columns, change, set } = view;
  const objectives = inGroup(columns, "objectives");
  const limited = columns.filter((column) => choice.limits[column.index]);
  const isSet = (field) => Object.keys(choice[field]).length > 0;
  const showsWeights = objectives.length > 1 && (isLive || isSet("weights") || isSet("aspirations"));
  const reset =
    isLive &&
    Object.keys(NO_PREFERENCES).some(isSet) &&
    html`<button class="quiet" onClick=${() => change(NO_PREFERENCES)}>Reset</button>`;
  const add = html`<${AddLimit} view=${view} />`;

  return html`<${Panel} id="preferences" title="Preferences" tools=${[reset, add]}>
    <div class="scrolling">
      <div>
        ${limited.map(
          (column) =>
            html`<${Limit}
              key=${column.index}
              column=${column}
              limit=${choice.limits[column.index]}
              onChange=${(limit) => set("limits", column, limit)}
            />`,
        )}
      </div>
      ${limited.some((column) => column.choices) && html`<p class="note">A limit on a choice narrows the charts and the table, but not the short list.</p>`}
      ${
        showsWeights
          ? html`<div class="weights">
              <span /><span class="note">Weight</span><span />
              <span class="note" title="A value that would satisfy you">Aspiration</span>
              ${objectives.map((column) => html`<${Objective} key=${column.index} column=${column} view=${view} isLive=${isLive} />`)}
            </div>`
          : !limited.length &&
            html`<p class="note">
              ${isLive ? "There is one objective, so nothing to weigh." : "Every objective has the same weight."}
            </p>`
      }
    </div>
  <//>`;
}
