// A result read as principal components: of a centred table, or of a matrix of covariances.
import { meter } from "./cells.js";
import { count, percent, rounded } from "./format.js";

/** Rounded covariances have slightly negative eigenvalues. Past this share they are none. */
const MOST_NEGATIVE_SHARE = 1e-6;
const MOST_OF_IT = 0.95;

/**
 * Each value's share of the variance, and the share of it and all before it.
 * @param {Value[]} rows
 * @param {number} power
 */
function sharesOf(rows, power) {
  const parts = rows.map(({ value }) => (value / rows[0].value) ** power); // No square overflows.
  const total = parts.reduce((sum, part) => sum + part);
  let passed = 0;
  return new Map(
    rows.map(({ k }, place) => {
      passed += parts[place];
      return [k, { own: parts[place] / total, cumulative: passed / total }];
    }),
  );
}

/** @param {{own: number, cumulative: number}[]} shares */
function headlineOf(shares) {
  const first = `The first component explains ${percent(shares[0].own)} of the variance`;
  const last = shares.findIndex(({ cumulative }) => cumulative >= MOST_OF_IT);
  return last < 1
    ? first
    : `${first}; the first ${last + 1} explain ${percent(shares[last].cumulative)}`;
}

/** @param {Answer} answer */
function holdsVariances({ values, result, isSvd, isCentred }) {
  const sum = (/** @type {number} */ sign) =>
    values.reduce((total, { value }) => total + Math.max(sign * value, 0), 0);
  const suits = isSvd ? isCentred : result.equation === "A x = lambda x";
  return suits && sum(1) > 0 && sum(-1) <= MOST_NEGATIVE_SHARE * (sum(1) - sum(-1));
}

/**
 * @param {Answer} answer
 * @returns {View | undefined}
 */
export function componentsView(answer) {
  if (!holdsVariances(answer)) return undefined;
  const { values, result, isSvd, isWhole } = answer;
  const ascending = result.order === "ascending";
  const rows = ascending ? [...values].reverse() : values;
  const [observations, variables] = result.shape ?? [0, result.n];
  const variance = (/** @type {Value} */ { value }) =>
    isSvd ? value ** 2 / (observations - 1) : value;
  const shares = isWhole ? sharesOf(rows, isSvd ? 2 : 1) : undefined;
  /** @type {(part: "own" | "cumulative") => (value: Value) => (Node | string)[]} */
  const shareCell = (part) => (value) => {
    const share = shares?.get(value.k)?.[part];
    if (share === undefined) return ["–"];
    return part === "own" ? [meter(share), percent(share)] : [percent(share)];
  };
  const source = isSvd
    ? `${count(observations, "row")} of ${count(variables, "variable")}. Each column is centred but not scaled, so one with large numbers weighs more.`
    : `A is read as the covariances of ${count(variables, "variable")}.`;
  return {
    name: "components",
    title: "Principal components",
    item: "Component",
    plotTitle: "Scree plot",
    vectorTitle: "Loadings of component",
    headline: shares ? headlineOf([...shares.values()]) : count(rows.length, "principal component"),
    note: shares ? source : `${source} Shares of the variance need a run that keeps all values.`,
    rows,
    numberOf: (k) => (ascending ? result.n + 1 - k : k),
    height: variance,
    shares,
    columns: [
      { title: "Variance", className: "number", cell: (value) => [rounded(variance(value), 6)] },
      { title: "Explained", className: "main", cell: shareCell("own") },
      { title: "Cumulative", className: "digits", cell: shareCell("cumulative") },
    ],
  };
}
