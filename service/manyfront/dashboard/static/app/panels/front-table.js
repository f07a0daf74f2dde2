// The designs within the user's limits, sortable, a page at a time.

import { drawable } from "../data/columns.js";
import { count } from "../data/format.js";
import { d3, html, useMemo, useState } from "../libraries.js";
import { Pick } from "../parts/marks.js";
import { Empty, Name, Panel, Scrolling } from "../parts/states.js";
import { howMany } from "./front.js";

const PAGE = 10;
const TRIAL = { index: -1, name: "Trial", note: "tick to compare", value: (trial) => trial.id };

function Head({ column, order, onSort, kind }) {
  const direction = order.index === column.index ? (order.sign > 0 ? "ascending" : "descending") : undefined;
  return html`<th scope="col" class=${kind} aria-sort=${direction}>
    <button class="sort" onClick=${() => onSort(column)}><${Name} text=${column.name} /></button>
    <span class="note">${column.note}</span>
  </th>`;
}

function Pager({ page, total, onPage }) {
  const turn = (label, by, isAtEnd) =>
    html`<button class="quiet" aria-disabled=${isAtEnd} onClick=${() => isAtEnd || onPage(page + by)}>
      ${label}
    </button>`;
  const last = Math.min(total, (page + 1) * PAGE);
  return html`
    <span class="note">${count(page * PAGE + 1)}–${count(last)} of ${count(total)}</span>
    ${turn("Previous", -1, page === 0)}${turn("Next", 1, last === total)}
  `;
}

export function FrontTable({ view }) {
  const columns = useMemo(() => drawable(view.columns), [view.columns]);
  const [order, setOrder] = useState({ index: 0, sign: columns[0].sign });
  const [wantedPage, setPage] = useState(0);
  const sorted = useMemo(() => {
    const column = view.columns[order.index] ?? TRIAL;
    return d3.sort(view.within, (trial) => order.sign * column.value(trial));
  }, [view.within, order]);
  const page = Math.max(0, Math.min(wantedPage, Math.ceil(sorted.length / PAGE) - 1));
  const sort = ({ index, sign }) => {
    setOrder({ index, sign: index === order.index ? -order.sign : sign || 1 }); // the best first
    setPage(0);
  };
  const kinds = columns.map(
    (column, at) =>
      `${column.choices ? "text" : ""} ${column.group === columns[at - 1]?.group ? "" : "starts-group"}`,
  );
  const head = (column, kind) =>
    html`<${Head} column=${column} order=${order} onSort=${sort} kind=${kind} />`;
  const row = (trial) =>
    html`<tr
      key=${trial.id}
      onPointerEnter=${() => view.pointer.point(trial.id)}
      onPointerLeave=${() => view.pointer.point(null)}
    >
      <th scope="row"><${Pick} trial=${trial} view=${view} /></th>
      ${columns.map(
        (column, at) =>
          html`<td class=${kinds[at]}>
            ${column.choices ? html`<${Name} text=${column.text(trial)} />` : column.text(trial)}
          </td>`,
      )}
    </tr>`;
  const leftOut = view.columns.length - columns.length;

  return html`<${Panel}
    id="designs"
    title="Designs"
    note="${howMany(view)}${leftOut ? `; ${count(leftOut)} more columns are in the download` : ""}"
    tools=${sorted.length > PAGE && html`<${Pager} page=${page} total=${sorted.length} onPage=${setPage} />`}
  >
    ${
      sorted.length
        ? html`<${Scrolling} label="Table of designs"
            ><table class="sticky">
              <thead>
                <tr>
                  ${head(TRIAL, "text")}${columns.map((column, at) => head(column, kinds[at]))}
                </tr>
              </thead>
              <tbody>
                ${sorted.slice(page * PAGE, (page + 1) * PAGE).map(row)}
              </tbody>
            </table><//
          >`
        : html`<${Empty}>No design is within your limits. Widen or remove one.<//>`
    }
  <//>`;
}
