// A study's page. It polls the study alone, and asks for the rest only when that has changed.

import { Pointer } from "../charts/pointing.js";
import {
  MOST_CHOSEN,
  chosenDesigns,
  preferencesOf,
  toggled,
  useChoice,
  withinLimits,
} from "../data/choice.js";
import { columnsOf } from "../data/columns.js";
import { moment, studyTitle } from "../data/format.js";
import { useAnswer, useKeptFocus, usePolled } from "../data/hooks.js";
import { html, useMemo, useState } from "../libraries.js";
import { Activity } from "../panels/activity.js";
import { Comparison } from "../panels/comparison.js";
import { Contents } from "../panels/contents.js";
import { Downloads } from "../panels/downloads.js";
import { FrontTable } from "../panels/front-table.js";
import { FrontPanel, ScatterPanel } from "../panels/front.js";
import { HistoryPanel } from "../panels/history.js";
import { Model } from "../panels/model.js";
import { Preferences } from "../panels/preferences.js";
import { ShortList } from "../panels/short-list.js";
import { Summary } from "../panels/summary.js";
import { WhatIf } from "../panels/what-if.js";
import { Frame, connection } from "../parts/frame.js";
import { Answered, Empty, Notice, goToPanel } from "../parts/states.js";

// What the panels about the front share. `columns` and `within` stay the same objects until their data changes.
function useView(study, front, recommendation, { choice, change, set }) {
  const pointer = useMemo(() => new Pointer(), []);
  const byId = useMemo(() => new Map(front.trials.map((trial) => [trial.id, trial])), [front]);
  const shortList = recommendation.data?.designs ?? [];
  const chosen = chosenDesigns(choice, shortList).map(({ trial, slot }) => ({
    trial: byId.get(trial.id) ?? trial,
    slot,
    isOnFront: byId.has(trial.id),
  }));
  const formerly = chosen.filter((each) => !each.isOnFront).map((each) => each.trial);
  const columns = useMemo(
    () => columnsOf(study, [...front.trials, ...formerly]),
    [front, formerly.map((trial) => trial.id).join()],
  );
  const within = useMemo(
    () => front.trials.filter(withinLimits(choice.limits, columns)),
    [columns, choice.limits],
  );
  const toggle = (trial) => change({ chosen: toggled(chosen, trial) });
  const canChooseMore = chosen.length < MOST_CHOSEN;
  return { front, columns, within, shortList, chosen, canChooseMore, toggle, pointer, choice, change, set };
}

function Results({ source, study, front, history, version, choosing }) {
  const preferences = preferencesOf(choosing.choice, study);
  const recommendation = useAnswer(
    () => source.recommend(preferences),
    JSON.stringify([version, preferences]),
  );
  const completed = useAnswer(() => source.latest("completed"), version);
  const view = useView(study, front, recommendation, choosing);
  const [tried, setTried] = useState(null);
  useKeptFocus();
  const tryOut = (trial) => {
    setTried({ trial });
    goToPanel("what-if");
  };
  return html`
    ${
      !front.feasible &&
      html`<${Notice} kind="warning">
        No trial keeps all the constraints yet. In place of a front, this page shows those that break them
        least.
      <//>`
    }
    <div class="explorer">
      <${FrontPanel} view=${view} />
      <${ScatterPanel} view=${view} completed=${completed} />
      <${HistoryPanel} answer=${history} study=${study} isFeasible=${front.feasible} />
      <div class="aside">
        <${Preferences} view=${view} isLive=${source.isLive} />
        <${ShortList} view=${view} answer=${recommendation} isLive=${source.isLive} />
      </div>
    </div>
    <${FrontTable} view=${view} />
    <div class="pair">
      <${Comparison} view=${view} onTry=${source.isLive && tryOut} />
      ${source.isLive && html`<${WhatIf} source=${source} revision=${study.revision} view=${view} tried=${tried} onTried=${setTried} />`}
    </div>
    <${Model} source=${source} revision=${study.revision} columns=${view.columns} />
  `;
}

function whyNoFront({ counts }) {
  if (counts.completed)
    return "Every completed trial is excluded, out of bounds or against a linear constraint.";
  if (counts.failed) return "Every trial that has finished has failed. The reasons are below.";
  return counts.running ? "The first trials are running." : "No worker is running a trial.";
}

function Study({ source, study }) {
  // In cheap mode an ask lets the algorithm drop members, so the front can change with no new result.
  const version = `${study.revision} ${study.mode === "cheap" ? study.budget_used : ""}`;
  const front = useAnswer(source.front, version);
  const history = useAnswer(source.history, version);
  const choosing = useChoice(source, study);
  const results = useMemo(
    // so that a poll which brings nothing new redraws none of this
    () => html`<${Results} ...${{ source, study, front: front.data, history, version, choosing }} />`,
    [version, front.data, history.data, history.error, history.isLoading, choosing.choice],
  );
  const none = html`<div class="panel">
    <${Empty}><strong>No results to show yet.</strong> ${whyNoFront(study)}<//>
  </div>`;
  return html`
    <${Summary} study=${study} front=${front.data}>
      <${Downloads} source=${source} study=${study} choice=${choosing.choice} />
    <//>
    <${Answered} answer=${front}>${({ trials }) => (trials.length ? results : none)}<//>
    <${Activity} source=${source} study=${study} />
  `;
}

export function StudyPage({ source }) {
  const answer = usePolled(source.study, source.isLive);
  const study = answer.error && !answer.error.mayPass ? undefined : answer.data;
  const status = source.isLive
    ? connection({ ...answer, data: study })
    : `Report of ${moment(source.savedAt)}`;
  return html`<${Frame}
    title=${study ? studyTitle(study) : source.name}
    isReport=${!source.isLive}
    status=${status}
    links=${html`<${Contents} isLive=${source.isLive} />`}
  >
    ${
      study
        ? html`<${Study} key=${study.created_at} source=${source} study=${study} />`
        : html`<${Answered}
              answer=${{ error: answer.error }}
            />${answer.error && html`<p><a href="#/">All studies</a></p>`}`
    }
  <//>`;
}
