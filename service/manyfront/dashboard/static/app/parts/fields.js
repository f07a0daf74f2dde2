// Inputs that an update from the service cannot disturb.

import { html, useState } from "../libraries.js";

// Calls `onChange` on Enter or on leaving, with a number, or null for an empty field. `check` may return
// why a value cannot be taken.
export function NumberField({ label, value, placeholder, disabled, check = () => "", onChange }) {
  const [draft, setDraft] = useState(null);
  const commit = ({ target }) => {
    const text = target.value.trim().replaceAll("−", "-");
    const typed = text ? Number(text) : null;
    const fault =
      typed === null || Number.isFinite(typed) ? check(typed) : "Type a number such as 12.5 or 3e-9.";
    target.setCustomValidity(fault);
    if (fault) return target.reportValidity();
    setDraft(null);
    return onChange(typed);
  };
  const type = ({ target }) => {
    target.setCustomValidity("");
    setDraft(target.value);
  };
  return html`<input
    class="number"
    type="text"
    spellcheck=${false}
    autocomplete="off"
    aria-label=${label}
    value=${draft ?? written(value)}
    placeholder=${placeholder}
    disabled=${disabled}
    onInput=${type}
    onChange=${commit}
    onBlur=${({ target }) => target.validity.valid && setDraft(null)}
  />`;
}

function written(value) {
  if (value === null || value === undefined) return "";
  const isPlain = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e9);
  return isPlain ? String(value) : value.toExponential().replace("e+", "e");
}

export function ChoiceField({ label, column, value, onChange }) {
  return html`<select
    aria-label=${label}
    value=${value}
    onChange=${(event) => onChange(Number(event.target.value))}
  >
    ${column.choices.map((_, position) => html`<option value=${position}>${column.format(position)}</option>`)}
  </select>`;
}

const GROUPS = { objectives: "Objectives", constraints: "Constraints", variables: "Variables" };

export function ColumnField({ label, columns, value, onChange }) {
  return html`<select
    aria-label=${label}
    value=${value.index}
    onChange=${({ target }) => onChange(columns[target.value])}
  >
    ${Object.entries(GROUPS).map(([group, title]) => {
      const members = columns.filter((column) => column.group === group);
      const options = members.map((column) => html`<option value=${column.index}>${column.name}</option>`);
      return members.length > 0 && html`<optgroup label=${title}>${options}</optgroup>`;
    })}
  </select>`;
}
