// A study's objectives, constraints and variables as columns, which every chart and table reads alike.

import { d3 } from "../libraries.js";
import { asText, formatFor, number } from "./format.js";
import { isLopsided, widened, withoutPenalties } from "./spans.js";

const MOST_OF_A_GROUP = 50; // charts and the table stop here; the comparison and downloads show all

export class Column {
  // `group` is the field of a trial that holds the value. `trials` decide the extent and the format.
  constructor(definition, group, index, trials) {
    Object.assign(this, { definition, group, index, name: definition.name, choices: definition.values });
    this.sign = { minimize: 1, maximize: -1 }[definition.goal] ?? 0;
    this.positions = new Map(this.choices?.map((choice, position) => [choice, position]));
    const all = trials.map((trial) => this.value(trial)).filter(Number.isFinite);
    const values = withoutPenalties(all, this.sign);
    this.isClipped = values.length < all.length;
    this.extent = d3.extent(values);
    this.domain = widened(this.#span());
    this.isLog =
      group === "variables" ? definition.log && this.domain[0] > 0 : isLopsided(this.domain, values);
    this.isWhole = definition.type === "integer" || Boolean(this.choices);
    if (this.choices) this.format = choiceFormat(this.choices);
    else if (definition.step || this.isWhole) this.format = (value) => number(value, this.isWhole ? 16 : 12);
    else
      this.format = this.isLog ? (value) => number(value) : formatFor(values.length ? values : this.domain);
  }

  // Always a number: a choice gives its position.
  value(trial) {
    const value = trial[this.group][this.name];
    return this.choices ? this.positions.get(value) : value;
  }

  // Where charts put the value: a penalty goes to the end of the axis.
  plotted(trial) {
    return this.isClipped
      ? Math.min(Math.max(this.value(trial), this.domain[0]), this.domain[1])
      : this.value(trial);
  }

  text(trial) {
    return this.format(this.value(trial));
  }

  scale(range, domain = this.domain) {
    return (this.isLog && domain[0] > 0 ? d3.scaleLog() : d3.scaleLinear()).domain(domain).range(range);
  }

  // A constraint's limits.
  get bounds() {
    return this.group === "constraints"
      ? [this.definition.lower, this.definition.upper].filter(Number.isFinite)
      : [];
  }

  // By how much a constraint's value is inside its limits; below 0 it breaks one.
  margin(value) {
    const { lower = -Infinity, upper = Infinity } = this.definition;
    return Math.min(value - lower, upper - value);
  }

  // The goal or the limits, in a few characters.
  get note() {
    if (this.sign) return this.sign > 0 ? "minimise" : "maximise";
    if (this.group === "variables") return "variable";
    const { lower, upper } = this.definition;
    if (lower === undefined) return `≤ ${number(upper, 12)}`;
    return upper === undefined ? `≥ ${number(lower, 12)}` : `${number(lower, 12)} to ${number(upper, 12)}`;
  }

  // What a reader of its axis must know.
  get axisNotes() {
    return [this.isLog && "log", this.isClipped && "clipped"].filter(Boolean);
  }

  #span() {
    const [low, high] = this.extent;
    if (this.choices) return [-0.5, this.choices.length - 0.5];
    if (this.group === "variables")
      return d3.extent([low, high, this.definition.lower, this.definition.upper]);
    if (this.isClipped)
      return d3.extent([low, high, (this.sign > 0 ? high : low) + 0.15 * this.sign * (high - low)]);
    // A limit far from every result would squeeze them all into one spot.
    const isNear = (bound) => !(high > low) || Math.max(low - bound, bound - high) <= 2 * (high - low);
    return d3.extent([low, high, ...this.bounds.filter(isNear)]);
  }
}

// Quotes tell the text "1" from the number 1, where a choice has both.
function choiceFormat(choices) {
  const texts = choices.map(asText);
  const labels = new Set(texts).size < texts.length ? choices.map((choice) => JSON.stringify(choice)) : texts;
  return (position) => labels[position] ?? "–";
}

export function columnsOf(study, trials) {
  const groups = ["objectives", "constraints", "variables"];
  const entries = groups.flatMap((group) => study[group].map((definition) => [definition, group]));
  return entries.map(([definition, group], index) => new Column(definition, group, index, trials));
}

export const inGroup = (columns, group) => columns.filter((column) => column.group === group);

export const drawable = (columns) =>
  d3.groups(columns, (column) => column.group).flatMap(([, members]) => members.slice(0, MOST_OF_A_GROUP));
