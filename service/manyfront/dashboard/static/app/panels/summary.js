// The head of a study's page: what it is, and how far it has come.

import { count, counted, number, studyTitle } from "../data/format.js";
import { html } from "../libraries.js";
import { Progress, StateBadge } from "../parts/progress.js";
import { Name, goToPanel } from "../parts/states.js";

function Figure({ label, children, leadsTo }) {
  return html`<div>
    <dt>${label}</dt>
    <dd>
      ${leadsTo ? html`<button class="link" title="Show these trials" onClick=${() => goToPanel(leadsTo)}>${children}</button>` : children}
    </dd>
  </div>`;
}

export function Summary({ study, front, children }) {
  const { completed, running, queued, failed } = study.counts;
  const sizes = ["objective", "constraint", "variable"]
    .filter((noun) => study[`${noun}s`].length)
    .map((noun) => counted(study[`${noun}s`].length, noun));
  const hypervolume = front?.feasible ? `${front.estimated ? "≈ " : ""}${number(front.hypervolume)}` : "–";
  return html`<div class="heading" id="summary">
    <div class="identity">
      <h1><${Name} text=${studyTitle(study)} /></h1>
      <p class="note"><${StateBadge} state=${study.state} /> ${[...sizes, study.algorithm].join(" · ")}</p>
    </div>
    <dl class="figures">
      <${Figure} label="Budget used"><${Progress} study=${study} /><//>
      <${Figure} label="Completed">${count(completed)}<//>
      <${Figure} label="Running" leadsTo=${running && "running"}>${count(running)}<//>
      ${queued > 0 && html`<${Figure} label="Queued">${count(queued)}<//>`}
      <${Figure} label="Failed" leadsTo=${failed && "failed"}>${count(failed)}<//>
      <${Figure} label="On the front">${front ? count(front.feasible ? front.trials.length : 0) : "–"}<//>
      <${Figure} label="Hypervolume">${hypervolume}<//>
    </dl>
    ${children}
  </div>`;
}
