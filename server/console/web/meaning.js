// What a value's bound, sensitivity and cluster mean, in plain words.
import { printedBound } from "./cells.js";
import { setText, showFacts } from "./dom.js";
import { boundText, count, MOST_DIGITS, provenDigits } from "./format.js";

/**
 * @param {Value} value
 * @param {Answer} answer
 */
function errorText({ value, bound, digits }, { noun, result }) {
  if (bound === undefined) return "No bound was asked for.";
  if (bound === null) return "No bound could be proven, so do not rely on this value.";
  const exact = `The true ${noun} of the ${result.dropped ? "reduced pair" : "numbers as given"}`;
  if (bound === 0) return `${exact} is exactly the computed double.`;
  const printed = value ? value.toExponential(MOST_DIGITS) : "zero";
  const within = `${exact} is proven to lie within ${printedBound(value, bound)} of ${printed}`;
  if (!value) return `${within}.`;
  return digits
    ? `${within}. That settles ${count(digits, "digit")}.`
    : `${within}. That settles no digit.`;
}

/**
 * @param {Value} value
 * @param {Answer} answer
 */
function sensitivityText({ value, sensitivity }, { noun, result: { precision } }) {
  if (typeof sensitivity !== "number" || precision === undefined) return "";
  if (!precision) return "The entries are taken as exact, so they add no doubt.";
  const cause = `If each entry is off by ${precision.toExponential(1)} of itself`;
  const effect = `${cause}, the ${noun} may move by about ${sensitivity.toExponential(1)}.`;
  if (!value || !sensitivity) return effect;
  const digits = provenDigits(value, sensitivity);
  return `${effect} So your data decide ${digits ? `about ${count(digits, "digit")}` : "no digit"} of it. This is an estimate.`;
}

/**
 * @param {Value} value
 * @param {View} view
 */
function clusterText({ cluster }, { item, numberOf }) {
  if (!cluster) return "";
  const [first, last] = cluster.map(numberOf).sort((a, b) => a - b);
  const members = `${item}s ${first} ${last - first > 1 ? "to" : "and"} ${last}`;
  return `${members} are equal, or too close to separate. Any mix of their vectors is as good as those shown: only the space that they span is decided.`;
}

/** @param {Value} value */
function vectorText({ vectorBound, cluster }) {
  if (vectorBound === undefined) return "";
  if (vectorBound === null || vectorBound >= 1) return "Its direction is not proven.";
  const target = cluster ? "that space" : "the true vector";
  return `Its angle to ${target} is at most ${boundText(Math.asin(vectorBound))} radians.`;
}

/**
 * @param {Value} value
 * @param {Answer} answer
 * @param {View} view
 */
export function showMeaning(value, answer, view) {
  setText("meaning-title", `How far to trust ${view.item.toLowerCase()} ${view.numberOf(value.k)}`);
  const facts = Object.entries({
    Error: errorText(value, answer),
    Sensitivity: sensitivityText(value, answer),
    Cluster: clusterText(value, view),
    Vector: vectorText(value),
  });
  showFacts("meaning", Object.fromEntries(facts.filter(([, text]) => text)));
}

/**
 * Why the list lacks some values, and whether some are clustered.
 * @param {Answer} answer
 */
export function remarksOn({ result, values, member, isWhole }) {
  const { infinite, dropped, errors, n } = result;
  if (result.count && !values.length)
    return errors?.find(({ index }) => index === member)?.detail ?? "This member has no values.";
  const clustered = values.filter(({ cluster }) => cluster).length;
  const clusters =
    clustered &&
    `A bar marks ${count(clustered, "value")} in clusters: equal to a neighbour, or nearly so.`;
  const others = infinite || dropped ? "infinite, cut off or not asked for" : "not asked for";
  const omissions = result.count
    ? [!isWhole && `This member lists ${values.length} of ${n} values. The others are ${others}.`]
    : [
        infinite &&
          `The list leaves out ${count(infinite, "infinite eigenvalue")}: B is singular, as when some unknowns have no mass.`,
        dropped && `The cutoff of B removed ${count(dropped, "direction")}.`,
        !isWhole && values.length && `The job kept ${values.length} of ${n} values.`,
        !isWhole && !values.length && "None lies in the interval that was asked for.",
      ];
  return [clusters, ...omissions].filter(Boolean).join(" ");
}
