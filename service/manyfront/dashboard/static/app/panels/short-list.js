// The designs that the service recommends, each with why.

import { html } from "../libraries.js";
import { Pick } from "../parts/marks.js";
import { Answered, Notice, Panel } from "../parts/states.js";

const ROLES = {
  compromise: "Best compromise",
  preferred: "Best match",
  alternative: "Close match",
  spread: "Another trade-off",
  nearest: "Nearest",
};

function Design({ design, view }) {
  const role = ROLES[design.role] ?? `Best in ${design.best_in.join(", ")}`;
  return html`<li onPointerEnter=${() => view.point(design.id)} onPointerLeave=${() => view.point(null)}>
    <${Pick} trial=${design} view=${view} />
    <bdi class="name role" title=${role}>${role}</bdi>
    <p class="note"><bdi>${design.reason}</bdi></p>
  </li>`;
}

export function ShortList({ view, answer, isLive }) {
  const list = ({ status, detail, designs }) => html`
    ${status === "ok" ? null : html`<${Notice} kind="warning">${detail}<//>`}
    <div class="scrolling">
      <ol>${designs.map((design) => html`<${Design} key=${design.id} design=${design} view=${view} />`)}</ol>
      ${status === "ok" && html`<p class="note">${detail}</p>`}
    </div>`;
  return html`<${Panel} id="short-list" title="Short list" note=${!isLive && "as it was saved"} isBusy=${answer.isLoading}>
    <${Answered} answer=${answer}>${list}<//>
  <//>`;
}
