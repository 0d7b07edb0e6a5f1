// All values in one plot: a spectrum on a linear or a signed logarithmic axis, or a scree plot.
import { isDoubtful } from "./answer.js";
import { byId, setText } from "./dom.js";
import { count } from "./format.js";
import { draw, LINEAR, signedLogAxis } from "./plot.js";
import { colour } from "./theme.js";

const WIDEST_LINEAR_RATIO = 1e3;

/** @param {View} view Whether a linear scale would hide its small values. */
export function wantsLogScale({ rows, height, shares }) {
  const sizes = rows.map((value) => Math.abs(height(value))).filter(Boolean);
  return !shares && Math.max(...sizes) > WIDEST_LINEAR_RATIO * Math.min(...sizes);
}

/** @typedef {(values: Value[], height?: (value: Value) => number) => Point[]} Placer */

/**
 * @param {Value[]} rows
 * @param {Placer} points
 * @returns {Series[]}
 */
function dots(rows, points) {
  const style = { showLine: false, pointRadius: rows.length > 100 ? 1.5 : 3.5, borderWidth: 1 };
  const [accent, warn] = [colour("accent"), colour("warn")];
  const [proven, doubtful] = [rows.filter((value) => !isDoubtful(value)), rows.filter(isDoubtful)];
  return [
    { ...style, data: points(proven), borderColor: accent, backgroundColor: accent },
    { ...style, data: points(doubtful), borderColor: warn, backgroundColor: "transparent" },
  ];
}

/**
 * @param {View} view
 * @param {Placer} points
 * @returns {Series[]}
 */
function scree({ rows, shares }, points) {
  const cumulative = points(rows, ({ k }) => 100 * (shares?.get(k)?.cumulative ?? 0));
  /** @type {(label: string, data: Point[], ink: string) => Series} */
  const line = (label, data, ink) => {
    const pointRadius = rows.length > 100 ? 0 : 3;
    return { label, data, borderColor: ink, backgroundColor: ink, borderWidth: 2, pointRadius };
  };
  return [
    line("% explained", points(rows), colour("accent")),
    line("cumulative %", cumulative, colour("series-1")),
  ];
}

/**
 * @param {View} view
 * @param {Value} chosen
 * @param {(k: number) => void} onPick
 */
export function showSpectrum(view, chosen, onPick) {
  const { rows, shares, numberOf, item } = view;
  const own = (/** @type {Value} */ value) =>
    shares ? 100 * (shares.get(value.k)?.own ?? 0) : view.height(value);
  const heights = rows.map(own).filter(Number.isFinite);
  const logarithmic = byId("spectrum-log", HTMLInputElement).checked;
  const axis = logarithmic ? signedLogAxis(shares ? [...heights, 100] : heights) : LINEAR;
  /** @type {Placer} */
  const points = (values, height = own) =>
    values
      .map((one) => ({ x: numberOf(one.k), y: axis.place(height(one)), value: height(one) }))
      .filter(({ value }) => Number.isFinite(value));
  const ring = {
    data: points([chosen]),
    pointRadius: 7,
    pointHoverRadius: 7,
    borderWidth: 1.5,
    borderColor: colour("ink"),
    backgroundColor: "transparent",
  };

  setText("spectrum-title", view.plotTitle);
  setText("spectrum-note", !shares && rows.some(isDoubtful) ? "Hollow: no digit proven" : "");
  const first = numberOf(rows[0].k);
  draw("spectrum", {
    series: [...(shares ? scree(view, points) : dots(rows, points)), ring],
    axis,
    across: item,
    range: [first - 0.5, first + rows.length - 0.5],
    summary: `${view.plotTitle}: ${count(heights.length, "value")}, from ${heights[0]} to ${heights.at(-1)}`,
    onPick: (x) => onPick(numberOf(x)),
  });
}
