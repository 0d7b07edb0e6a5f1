// The columns that the views' tables share.
import { element } from "./dom.js";
import { boundText, digitsText, MOST_DIGITS } from "./format.js";

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {(value: import("./answer.js").Value) => (Node | string)[]} cell
 * @property {string} [className] "minor" is left out on a narrow screen.
 */

/**
 * All 17 digits, with the proven ones in bold.
 * @param {import("./answer.js").Value} value
 */
export function allDigits({ value, digits }) {
  const [mantissa, exponent] = Math.abs(value).toExponential(MOST_DIGITS).split("e");
  const cut = digits > 1 ? digits + ".".length : digits;
  const sign = value < 0 ? "-" : " ";
  const proven = digits ? element("b", {}, sign, mantissa.slice(0, cut)) : sign;
  return [proven, `${mantissa.slice(cut)}e${exponent}`];
}

/**
 * The bound of the double, widened by its rounding to the 17 digits that are printed.
 * @param {number} value
 * @param {number | null} bound
 */
export function printedBound(value, bound) {
  if (!bound || !value) return boundText(bound);
  const exponent = Number(value.toExponential(MOST_DIGITS).split("e")[1]);
  return boundText(bound + Number(`5e${exponent - MOST_DIGITS - 1}`));
}

/** @param {number} share From 0 to 1. */
export function meter(share) {
  const bar = element("span", { className: "meter" });
  bar.style.setProperty("--share", `${100 * Math.min(share, 1)}%`);
  return bar;
}

/** @type {Column} */
export const BOUND = {
  title: "Error at most",
  className: "number minor",
  cell: ({ value, bound }) => [bound === undefined ? "–" : printedBound(value, bound)],
};

/** @type {Column} */
export const DIGITS = {
  title: "Proven digits",
  className: "digits",
  cell: ({ bound, digits }) =>
    bound === undefined
      ? ["not asked"]
      : [
          meter(digits / MOST_DIGITS),
          element("span", { className: digits ? "" : "warn" }, digitsText(digits)),
        ],
};

/** @type {Column} */
export const SENSITIVITY = {
  title: "Sensitivity",
  className: "number minor",
  cell: ({ sensitivity }) => [sensitivity === 0 ? "0" : (sensitivity?.toExponential(1) ?? "–")],
};
