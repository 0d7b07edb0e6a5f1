// A result read as it is: eigenvalues or singular values.
import { isDoubtful } from "./answer.js";
import { allDigits, BOUND, DIGITS, SENSITIVITY } from "./cells.js";
import { boundText, capital, count, rounded } from "./format.js";

/** @param {Value[]} values */
function accuracyOf(values) {
  if (values[0].bound === undefined) return "No error bounds were asked for.";
  const zeros = values.filter(({ value, bound }) => value === 0 && bound);
  const rest = values.filter(({ value, bound }) => value !== 0 || !bound);
  const least = Math.min(...rest.map(({ digits }) => digits));
  const doubtful = rest.filter(isDoubtful).length;
  const widest = Math.max(0, ...zeros.map(({ bound }) => bound ?? 0));
  const each = zeros.length ? "each nonzero value" : "each";
  const sentences = [
    doubtful && `No digit is proven in ${count(doubtful, "value")}.`,
    least === Infinity && rest.length && `${capital(each)} is exact.`,
    least > 0 &&
      least < Infinity &&
      `The proof covers at least ${count(least, "digit")} of ${each}.`,
    zeros.length && `A value shown as 0 is within ${boundText(widest)} of it.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/**
 * @param {Answer} answer
 * @returns {View}
 */
export function valuesView({ values, noun, isSvd }) {
  const numbers = values.map(({ value }) => value);
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)].map((end) => rounded(end, 6));
  const range = values.length > 1 ? `, from ${least} to ${most}` : `: ${least}`;
  return {
    name: "values",
    title: `${capital(noun)}s`,
    item: capital(noun),
    plotTitle: "Spectrum",
    vectorTitle: isSvd ? "Singular vector" : "Eigenvector",
    headline: values.length ? count(values.length, noun) + range : `No ${noun} to show`,
    note: values.length ? accuracyOf(values) : "",
    rows: values,
    numberOf: (k) => k,
    height: ({ value }) => value,
    columns: [
      { title: capital(noun), className: "value", cell: allDigits },
      BOUND,
      DIGITS,
      SENSITIVITY,
    ],
  };
}
