// What the user has asked for and picked. It is plain JSON, so a tab can keep it and a report can carry it.

import { useEffect, useState } from "../libraries.js";
import { forThisTab } from "./storage.js";

export const MOST_CHOSEN = 6; // as many as there are colours that everyone can tell apart
const FOLLOWED = 3;

// `weights`, `aspirations` and `limits` go by a column's index. A limit is [lower, upper], with null for
// an open end. `chosen` is a list of {trial, slot}, or null while it follows the short list.
export const NO_PREFERENCES = { weights: {}, aspirations: {}, limits: {} };

export function useChoice(source, study) {
  const key = `choice.${study.id}.${study.created_at}`;
  const [choice, setChoice] = useState(() => ({
    ...NO_PREFERENCES,
    chosen: null,
    ...(source.isLive ? forThisTab.read(key) : source.choice),
  }));
  useEffect(() => {
    if (source.isLive) forThisTab.write(key, choice);
  }, [choice]);

  const change = (fields) => setChoice((before) => ({ ...before, ...fields }));
  // A null value removes the column's entry.
  const set = (field, column, value) =>
    setChoice((before) => {
      const entries = { ...before[field], [column.index]: value };
      if (value === null) delete entries[column.index];
      return { ...before, [field]: entries };
    });
  return { choice, change, set };
}

// The body of a request for a short list. The service has no limits on choices.
export function preferencesOf(choice, study) {
  const definitions = [...study.objectives, ...study.constraints, ...study.variables];
  const named = (entries) =>
    Object.fromEntries(entries.map(([index, value]) => [definitions[index].name, value]));
  const limits = Object.entries(choice.limits)
    .filter(([index, ends]) => !definitions[index].values && ends.some((end) => end !== null))
    .map(([index, [lower, upper]]) => [index, { lower, upper }]);
  return {
    weights: named(Object.entries(choice.weights)),
    aspirations: named(Object.entries(choice.aspirations)),
    limits: named(limits),
  };
}

export function withinLimits(limits, columns) {
  const checks = Object.entries(limits).map(([index, [lower, upper]]) => [columns[index], lower, upper]);
  return (trial) =>
    checks.every(([column, lower, upper]) => {
      const value = column.value(trial);
      return value >= (lower ?? -Infinity) && value <= (upper ?? Infinity);
    });
}

export function chosenDesigns(choice, shortList) {
  return choice.chosen ?? shortList.slice(0, FOLLOWED).map((trial, slot) => ({ trial, slot }));
}

// Adds or removes a design. The others keep their slots, and so their colours.
export function toggled(chosen, trial) {
  const others = chosen.filter((each) => each.trial.id !== trial.id);
  if (others.length < chosen.length || chosen.length === MOST_CHOSEN) return others;
  let slot = 0;
  while (chosen.some((each) => each.slot === slot)) slot += 1;
  return [...chosen, { trial, slot }];
}
