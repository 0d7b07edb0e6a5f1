// A result read as a structure's natural frequencies.
import { mayBeZero } from "./answer.js";
import { DIGITS } from "./cells.js";
import { count, rounded } from "./format.js";

const MOST_SHOWN_DIGITS = 7;
const IN_HEADLINE = 3;

/**
 * @param {Answer} answer
 * @returns {View | undefined}
 */
export function frequenciesView({ values, result, isSvd, isSkew, isWhole }) {
  if (isSvd || !values.length) return undefined;
  /** A skew problem's value is an angular frequency, and any other the square of one. */
  const hertz = (/** @type {Value} */ { value }) =>
    value < 0 ? NaN : (isSkew ? value : Math.sqrt(value)) / (2 * Math.PI);
  /** @type {(value: Value, most: number) => string} */
  const text = (value, most) => {
    if (mayBeZero(value)) return value.value ? "≈ 0" : "0";
    if (value.value < 0) return "none, as λ < 0";
    const digits = value.bound === undefined ? most : Math.min(value.digits, most);
    return digits ? rounded(hertz(value), digits) : `≈ ${rounded(hertz(value), 2)}`;
  };

  const zeros = values.filter(mayBeZero).length;
  const swinging = values.filter((value) => value.value > 0 && !mayBeZero(value));
  const negative = values.length - zeros - swinging.length;
  const lowest = swinging.sort((a, b) => a.value - b.value).slice(0, IN_HEADLINE);
  const fromBottom =
    isWhole || (!result.count && result.order === "ascending" && values[0].k === 1);
  const subject = `Lowest ${zeros ? "nonzero " : ""}frequenc${lowest.length > 1 ? "ies" : "y"}`;
  const list = lowest.map((value) => `${text(value, 5)} Hz`).join(", ");
  const notes = [
    `f = ${isSkew ? "λ" : "√λ"} / 2π, which is in Hz if the matrices' units agree and time is in seconds.`,
    result.equation === "A x = lambda x" && "No mass matrix was given, so each mass counts as 1.",
    zeros && `${count(zeros, "mode")} cannot be told from 0 Hz, as when a body is free to move.`,
    negative &&
      !isSkew &&
      `λ is negative in ${count(negative, "mode")}: unstable, or 0 but for rounded data.`,
  ];
  return {
    name: "frequencies",
    title: "Frequencies",
    item: "Mode",
    plotTitle: "Frequencies in Hz",
    vectorTitle: "Mode shape",
    headline: list
      ? `${subject}${fromBottom ? "" : " of those kept"}: ${list}`
      : "No mode vibrates",
    note: notes.filter(Boolean).join(" "),
    rows: values,
    numberOf: (k) => k,
    height: (value) => (mayBeZero(value) ? 0 : hertz(value)),
    columns: [
      { title: "Frequency in Hz", className: "main", cell: (v) => [text(v, MOST_SHOWN_DIGITS)] },
      { title: "Eigenvalue λ", className: "number minor", cell: (v) => [v.value.toExponential(6)] },
      DIGITS,
    ],
  };
}
