// What the plots share: Chart.js in the page's colours, and an axis of decades.
import { byId } from "./dom.js";
import { powerOfTen, rounded } from "./format.js";
import { colour } from "./theme.js";

const MOST_TICKS = 7;
const MOST_NAMES = 20;
const LONGEST_NAME = 16;

/**
 * @typedef {object} Axis
 * @property {(value: number) => number} place
 * @property {Map<number, string>} [ticks] The label at each place. Chart.js chooses if absent.
 */

/** @type {Axis} */
export const LINEAR = { place: (value) => value };

/**
 * A logarithmic axis that also has room for zero and negative values: the two halves mirror each
 * other, and zero lies one tick inside the smallest decade. Chart.js has none that does.
 * @param {number[]} values
 * @returns {Axis}
 */
export function signedLogAxis(values) {
  const decades = values.filter(Boolean).map((value) => Math.log10(Math.abs(value)));
  const lowest = Math.floor(decades.length ? decades.reduce((a, b) => Math.min(a, b)) : 0);
  const highest = decades.reduce((a, b) => Math.max(a, b), lowest + 1);
  const signs = [-1, 1].filter((sign) => values.some((value) => Math.sign(value) === sign));
  const least = ((highest - lowest) * Math.max(signs.length, 1)) / MOST_TICKS;
  const step = [1, 2, 3, 4, 5, 10, 20, 50, 100].find((size) => size >= least) ?? 200;
  const origin = (Math.floor(lowest / step) - 1) * step;

  const ticks = new Map(signs.length === 1 && !values.includes(0) ? [] : [[0, "0"]]);
  for (const sign of signs.length ? signs : [1])
    for (let decade = origin + step; decade < highest + step; decade += step)
      ticks.set(sign * (decade - origin), (sign < 0 ? "−" : "") + powerOfTen(decade));
  const place = (/** @type {number} */ value) =>
    value && Math.sign(value) * (Math.log10(Math.abs(value)) - origin);
  return { place, ticks };
}

/**
 * @param {number[]} values
 * @param {number} first The first x.
 * @param {Axis} axis
 * @returns {Point[]}
 */
export function pointsOf(values, first, axis) {
  return values.map((value, k) => ({ x: first + k, y: axis.place(value), value }));
}

/**
 * @param {Drawing} drawing
 * @returns {import("chart.js").ScaleOptions<"linear">}
 */
function verticalScale({ axis: { ticks }, series }) {
  const beginAtZero = series.some(({ type, label }) => type === "bar" || label);
  const grid = { color: colour("line"), drawBorder: false, drawTicks: false };
  const style = { color: colour("soft"), padding: 8 };
  if (!ticks) return { grid, beginAtZero, ticks: { ...style, maxTicksLimit: MOST_TICKS } };
  const places = [...ticks.keys()].sort((a, b) => a - b);
  return {
    grid,
    min: places[0],
    max: places.at(-1),
    afterBuildTicks: (scale) => (scale.ticks = places.map((value) => ({ value }))),
    ticks: { ...style, autoSkip: false, callback: (place) => ticks.get(Number(place)) },
  };
}

/**
 * @typedef {object} Drawing
 * @property {Series[]} series
 * @property {Axis} axis
 * @property {string} across The title of the horizontal axis.
 * @property {[number, number]} range Of that axis.
 * @property {string} summary For those who cannot see it.
 * @property {string[]} [names] Stand for x = 1, 2, ...
 * @property {(x: number) => void} [onPick]
 */

/**
 * @param {Drawing} drawing
 * @returns {import("chart.js").ScaleOptions<"linear">}
 */
function horizontalScale({ across, range: [min, max], names }) {
  const color = colour("soft");
  const namesAll = names !== undefined && names.length <= MOST_NAMES;
  const labelOf = (/** @type {number} */ x) => {
    const name = names?.[x - 1] ?? String(x);
    return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
  };
  return {
    type: "linear",
    min,
    max,
    offset: false,
    grid: { display: false, borderColor: colour("edge") },
    title: { display: !namesAll, text: across, color, padding: 0 },
    ticks: {
      color,
      precision: 0,
      stepSize: namesAll ? 1 : undefined,
      autoSkip: !namesAll,
      maxRotation: namesAll ? 60 : 0,
      autoSkipPadding: 12,
      includeBounds: false,
      callback: (x) => (Number.isInteger(x) ? labelOf(Number(x)) : null),
    },
  };
}

/**
 * @param {string} id Of the canvas.
 * @param {Drawing} drawing
 */
export function draw(id, drawing) {
  const { series, across, names, onPick } = drawing;
  const canvas = byId(id, HTMLCanvasElement);
  canvas.ariaLabel = drawing.summary;
  Chart.defaults.font.family = getComputedStyle(canvas).fontFamily;
  const plot = /** @type {Plot} */ (
    Chart.getChart(canvas) ?? new Chart(canvas, { type: "line", data: { datasets: [] } })
  );
  const pointOf = (/** @type {{raw: unknown}} */ item) => /** @type {Point} */ (item.raw);
  plot.data.datasets = series.map((one) => ({ clip: 8, ...one }));
  plot.options = {
    animation: false,
    maintainAspectRatio: false,
    parsing: false,
    layout: { padding: { top: 4, right: 8 } },
    interaction: { mode: "nearest", axis: "x", intersect: false },
    scales: { x: horizontalScale(drawing), y: verticalScale(drawing) },
    onClick: (_, [hit]) => hit && onPick?.(series[hit.datasetIndex].data[hit.index].x),
    plugins: {
      legend: {
        display: series.some(({ label }) => label),
        align: "end",
        labels: {
          color: colour("soft"),
          boxWidth: 8,
          boxHeight: 8,
          filter: ({ text }) => Boolean(text),
        },
      },
      tooltip: {
        displayColors: series.length > 1,
        callbacks: {
          title: ([item]) => names?.[pointOf(item).x - 1] ?? `${across} ${pointOf(item).x}`,
          label: (item) => ` ${rounded(pointOf(item).value, 6)}`,
        },
      },
    },
  };
  plot.update();
}
