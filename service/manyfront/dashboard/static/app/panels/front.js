// The two charts of the front, with their controls.

import { Parallel } from "../charts/parallel.js";
import { Scatter } from "../charts/scatter.js";
import { drawable, inGroup } from "../data/columns.js";
import { count, counted, sentenceCase } from "../data/format.js";
import { html, useMemo, useState } from "../libraries.js";
import { ColumnField } from "../parts/fields.js";
import { Swatch } from "../parts/marks.js";
import { Panel } from "../parts/states.js";

const COMFORTABLE_AXES = 11;

export function howMany({ front, within }) {
  const all = counted(front.trials.length, "design");
  return within.length === front.trials.length ? all : `${count(within.length)} of ${all} within your limits`;
}

export function FrontPanel({ view }) {
  const { columns } = view;
  const [groups, setGroups] = useState(() => ({
    constraints:
      columns.length - inGroup(columns, "variables").length <= COMFORTABLE_AXES || !view.front.feasible,
    variables: columns.length <= COMFORTABLE_AXES,
  }));
  const shown = useMemo(
    () => drawable(columns).filter((column) => groups[column.group] ?? true),
    [columns, groups],
  );
  const switches = Object.keys(groups).map((group) => {
    const [all, drawn] = [columns, drawable(columns)].map((each) => inGroup(each, group).length);
    return (
      all > 0 &&
      html`<label class="check">
        <input
          type="checkbox"
          checked=${groups[group]}
          onChange=${() => setGroups({ ...groups, [group]: !groups[group] })}
        />
        ${drawn < all ? `First ${drawn} ${group}` : sentenceCase(group)}
      </label>`
    );
  });
  return html`<${Panel}
    id="front"
    title=${view.front.feasible ? "Front" : "Nearest to feasible"}
    note=${howMany(view)}
    tools=${switches}
  >
    <${Parallel} view=${view} columns=${shown} />
    <footer class="legend">
      ${view.chosen.map(({ trial, slot }) => html`<span><${Swatch} slot=${slot} />Trial ${trial.id}</span>`)}
      <span class="note tools"
        >Better is up on every objective. Drag along an axis to set a limit; click a line to compare it.</span
      >
    </footer>
  <//>`;
}

function direction({ sign, axisNotes }) {
  const better = sign ? [`${sign > 0 ? "lower" : "higher"} is better`] : [];
  return html`<span class="note">${[...better, ...axisNotes].join(", ")}</span>`;
}

export function ScatterPanel({ view, completed }) {
  const { columns, front } = view;
  const [indices, setIndices] = useState(() =>
    inGroup(columns, "objectives").length > 1 ? [0, 1] : [inGroup(columns, "variables")[0].index, 0],
  );
  const [across, up] = indices.map((index) => columns[index]);
  const others = useMemo(() => {
    const onFront = new Set(front.trials.map((trial) => trial.id));
    const counts = (trial) => !trial.excluded && (trial.feasible || !front.feasible);
    return (completed.data?.trials ?? []).filter((trial) => counts(trial) && !onFront.has(trial.id));
  }, [front, completed.data]);
  // Picking the other axis's column swaps the two.
  const field = (label, side) =>
    html`<${ColumnField}
      label=${label}
      columns=${columns}
      value=${columns[indices[side]]}
      onChange=${({ index }) => setIndices(indices.includes(index) ? indices.toReversed() : indices.with(side, index))}
    />`;
  const legend = html`<span class="legend note">
    <span><i class="dot within" />${front.feasible ? "Front" : "Nearest"}</span>
    ${others.length > 0 && html`<span><i class="dot others" />${completed.data.next ? "Recent others" : "Others"}</span>`}
  </span>`;
  return html`<${Panel} id="scatter" title="Trade-off" tools=${legend}>
    <div class="axis-title">${field("Vertical axis", 1)}${direction(up)}</div>
    <${Scatter} view=${view} across=${across} up=${up} others=${others} />
    <div class="axis-title across">${direction(across)}${field("Horizontal axis", 0)}</div>
  <//>`;
}
