// The running and the failed trials.

import { asText, count, duration, moment } from "../data/format.js";
import { useAnswer } from "../data/hooks.js";
import { html } from "../libraries.js";
import { Answered, Empty, Name, Panel, Scrolling, Values } from "../parts/states.js";

const texts = (object) => Object.entries(object).map(([name, value]) => [name, asText(value)]);

// The first line of a reason, which opens to all of it, with the design and the metadata.
const Reason = ({ trial }) =>
  html`<details>
    <summary>
      <bdi class="name">${(trial.failure ?? "").trim().split("\n")[0] || "No reason was given"}</bdi>
    </summary>
    <pre>${trial.failure}</pre>
    <${Values} rows=${texts(trial.variables)} />
    ${texts(trial.metadata).map(
      ([name, text]) =>
        html`<p class="note"><bdi>${name}</bdi></p>
          <pre>${text}</pre>`,
    )}
  </details>`;

function Trials({ source, study, state, title, none, fields }) {
  const total = study.counts[state];
  const load = async () => (total ? source.latest(state) : { trials: [], next: null });
  // One trial may finish and another start between two polls, which only the other counts show.
  const answer = useAnswer(
    load,
    JSON.stringify(state === "running" ? study.counts : [total, study.revision]),
  );
  const table = ({ trials }) =>
    trials.length
      ? html`<${Scrolling} label="${title} trials"
          ><table>
            <thead>
              <tr>
                ${["Trial", "Worker", ...Object.keys(fields)].map((name) => html`<th scope="col">${name}</th>`)}
              </tr>
            </thead>
            <tbody>
              ${trials.map(
                (trial) =>
                  html`<tr key=${trial.id}>
                    <th scope="row">${trial.id}</th>
                    <td><${Name} text=${trial.worker ?? "–"} /></td>
                    ${Object.values(fields).map((field) => html`<td>${field(trial)}</td>`)}
                  </tr>`,
              )}
            </tbody>
          </table><//
        >`
      : html`<${Empty}>${none}<//>`;
  const note = answer.data?.next
    ? `The latest ${answer.data.trials.length} of ${count(total)}`
    : total > 0 && count(total);
  return html`<${Panel} id=${state} title=${title} note=${note} isBusy=${answer.isLoading}>
    <${Answered} answer=${answer}>${table}<//>
  <//>`;
}

export function Activity({ source, study }) {
  const now = source.savedAt ?? new Date();
  const running = {
    "Running for": (trial) => duration(trial.started_at, now),
    Attempt: (trial) => trial.attempt,
    Source: (trial) => trial.source,
  };
  const failed = {
    Failed: (trial) => moment(trial.finished_at),
    Reason: (trial) => html`<${Reason} trial=${trial} />`,
  };
  return html`<div class="activity">
    <${Trials}
      source=${source}
      study=${study}
      state="running"
      title="Running"
      none="No trial is running."
      fields=${running}
    />
    <${Trials}
      source=${source}
      study=${study}
      state="failed"
      title="Failed"
      none="No trial has failed."
      fields=${failed}
    />
  </div>`;
}
