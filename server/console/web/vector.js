// The chosen value's vector: its entries, a mode shape or a component's loadings.
import { vectorSource } from "./arrays.js";
import { byId, changeDetector, setText } from "./dom.js";
import { curvesOf, guessPerNode, namedNodes } from "./nodes.js";
import { draw, LINEAR, signedLogAxis } from "./plot.js";
import { colour } from "./theme.js";

const MOST_BARS = 64;
const COLOURS = 6;

/** @typedef {import("./nodes.js").Curve} Curve */

/**
 * @param {import("./arrays.js").Vector} vector
 * @returns {Curve[]}
 */
function partsOf({ real, imag }) {
  const parts = Object.entries(imag ? { "real part": real, "imaginary part": imag } : { "": real });
  return parts.map(([label, entries]) => ({
    label,
    points: entries.map((value, k) => ({ x: k + 1, value })),
  }));
}

/**
 * @param {Curve[]} curves
 * @param {boolean} joined Whether neighbouring entries belong on a line.
 * @param {Pick<import("./plot.js").Drawing, "across" | "summary" | "names">} words
 */
function drawCurves(curves, joined, words) {
  const all = curves.flatMap(({ points }) => points);
  const logarithmic = byId("vector-log", HTMLInputElement).checked;
  const axis = logarithmic ? signedLogAxis(all.map(({ value }) => value)) : LINEAR;
  const few = curves[0].points.length <= MOST_BARS;
  /** @type {Series[]} */
  const series = curves.map(({ label, points }, k) => {
    const ink = colour(`series-${k % COLOURS}`);
    const data = points.map((point) => ({ ...point, y: axis.place(point.value) }));
    const common = { data, label: curves.length > 1 ? label : "", backgroundColor: ink };
    return few && !joined
      ? { ...common, type: "bar", borderRadius: 2, maxBarThickness: 36, clip: 0 }
      : { ...common, borderColor: ink, borderWidth: few ? 2 : 1, pointRadius: few ? 2 : 0 };
  });
  const left = all.reduce((least, { x }) => Math.min(least, x), Infinity);
  const right = all.reduce((most, { x }) => Math.max(most, x), 0);
  draw("vector", { series, axis, range: [left - 0.5, right + 0.5], ...words });
}

const [chosenVector, lowestMode] = [vectorSource(), vectorSource()];
const structureChanged = changeDetector();

/**
 * Fills in a guess, once for each job, which the user may then correct.
 * @param {string} id
 * @param {Answer} answer
 */
async function guessNodes(id, { values, result, member }) {
  const { k } = result.order === "ascending" ? values[0] : values[values.length - 1];
  const found = await lowestMode(id, "eigenvectors", [k, k], member);
  if (Array.isArray(found) && structureChanged(id))
    byId("per-node", HTMLInputElement).valueAsNumber = guessPerNode(found[0].real);
}

/**
 * Returns whether the vector was drawn.
 * @param {string} id
 * @param {Answer} answer
 * @param {View} view
 * @param {number} k
 */
export async function showVector(id, answer, view, k) {
  const { result, isSvd, member } = answer;
  const isMode = view.name === "frequencies";
  const hasSides = isSvd && view.name === "values";
  const side = hasSides ? byId("side", HTMLSelectElement).value : "right_vectors";
  const name = isSvd ? side : "eigenvectors";
  const labels = name === "right_vectors" ? result.column_labels : result.labels;
  setText("vector-title", view.vectorTitle);
  byId("side").hidden = !hasSides;

  const guessed = isMode && !labels && guessNodes(id, answer);
  const [found] = await Promise.all([chosenVector(id, name, [k, k], member), guessed]);
  if (!found) return false;
  setText("vector-empty", typeof found === "string" ? found : "");
  byId("per-node-field").hidden = typeof found === "string" || !guessed || Boolean(found[0].imag);
  if (typeof found === "string") return false;

  const [vector] = found;
  const summary = `${view.vectorTitle} ${view.numberOf(k)}, of ${vector.real.length} entries`;
  if (isMode && !vector.imag && (!labels || namedNodes(labels))) {
    const perNode = Math.trunc(byId("per-node", HTMLInputElement).valueAsNumber);
    const curves = curvesOf(vector.real, labels, perNode > 1 ? perNode : 1);
    drawCurves(curves, true, { across: labels || curves.length > 1 ? "Node" : "Entry", summary });
  } else {
    const across = view.name === "components" ? "Variable" : "Entry";
    drawCurves(partsOf(vector), isMode, { across, summary, names: labels });
  }
  return true;
}
