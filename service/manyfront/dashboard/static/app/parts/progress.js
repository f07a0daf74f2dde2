// How far a study has come.

import { count, sentenceCase } from "../data/format.js";
import { html } from "../libraries.js";

export const StateBadge = ({ state }) => html`<span class="badge ${state}">${sentenceCase(state)}</span>`;

// Imported results count as completed but use no budget, so the bar is of the budget alone.
export function Progress({ study: { budget, budget_used: used } }) {
  if (budget === null)
    return html`<div class="progress">
      <span>${count(used)} <span class="note">no limit</span></span>
    </div>`;
  return html`<div class="progress">
    <progress max=${budget} value=${used} aria-label="Budget used" />
    <span>${count(used)} of ${count(budget)}</span>
  </div>`;
}
