// Numbers and times, for people.

export const MOST_DIGITS = 16;

/** @param {number} exponent */
export function powerOfTen(exponent) {
  if (exponent === 0 || exponent === 1) return String(10 ** exponent);
  const raised = [...String(exponent)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)]));
  return `10${raised.join("")}`;
}

/**
 * @param {number} amount
 * @param {string} noun
 */
export function count(amount, noun) {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/**
 * The solver's messages are clauses. One that starts with a field's name keeps its spelling.
 * @param {string} message
 */
export function sentence(message) {
  const opened = message.replace(
    /^(the|a|an|no|entry|block|pair) /,
    (word) => word[0].toUpperCase() + word.slice(1),
  );
  return /[\w)]$/.test(opened) ? `${opened}.` : opened;
}

/** @param {string} text */
export const capital = (text) => text[0].toUpperCase() + text.slice(1);

/**
 * With an exponent only where the number would be long without one.
 * @param {number} value
 * @param {number} digits
 */
export function rounded(value, digits) {
  if (!value) return "0";
  return Math.abs(value) < 1e-3 ? value.toExponential(digits - 1) : value.toPrecision(digits);
}

/** @param {number} share Neither a little nor nearly all is rounded to none or all. */
export function percent(share) {
  if (share > 0 && share < 0.0005) return "< 0.1%";
  return share >= 0.9995 && share < 1 ? "> 99.9%" : `${(100 * share).toFixed(1)}%`;
}

/** @param {number} seconds */
export function stopwatch(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 0.9995) return `${(seconds * 1000).toPrecision(seconds < 0.0995 ? 2 : 3)} ms`;
  return seconds < 99.95 ? `${seconds.toPrecision(3)} s` : `${(seconds / 60).toFixed(1)} min`;
}

/** @param {number} bytes */
export function fileSize(bytes) {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @param {string} timestamp */
export function clockTime(timestamp) {
  const time = new Date(timestamp);
  const today = time.toDateString() === new Date().toDateString();
  return time.toLocaleString([], { timeStyle: "short", dateStyle: today ? undefined : "medium" });
}

/**
 * The largest d such that the bound is at most 10^-d times the value. Infinity if it is exact.
 * @param {number} value
 * @param {number | null} bound
 */
export function provenDigits(value, bound) {
  if (bound === null) return 0;
  if (bound === 0) return Infinity;
  const digits = Math.floor(Math.log10(Math.abs(value) / bound));
  return Math.max(0, Math.min(digits, MOST_DIGITS));
}

/** @param {number} digits */
export function digitsText(digits) {
  return digits === Infinity ? "exact" : String(digits || "none");
}

/**
 * Two digits, rounded up, so that what is shown is still a bound.
 * @param {number | null} bound
 */
export function boundText(bound) {
  if (!bound) return bound === null ? "none" : "0";
  const nearest = bound.toExponential(1);
  if (Number(nearest) >= bound) return nearest;
  const [mantissa, exponent] = nearest.split("e");
  return Number(`${(Number(mantissa) + 0.1).toFixed(1)}e${exponent}`).toExponential(1);
}
