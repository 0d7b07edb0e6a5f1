// The chosen eigenvector, which is the only one that is fetched.
import { asRefusal, readEigenpair } from "./api.js";
import { byId, changeDetector, setText } from "./dom.js";
import { draw, LINEAR, pointsOf, signedLogAxis } from "./plot.js";
import { colour } from "./theme.js";

const MOST_BARS = 64;

/**
 * @param {number[]} entries
 * @param {number} k
 * @param {string[] | undefined} names
 */
function drawVector(entries, k, names) {
  const logarithmic = byId("vector-log", HTMLInputElement).checked;
  const axis = logarithmic ? signedLogAxis(entries) : LINEAR;
  const data = pointsOf(entries, 1, axis);
  const [positive, negative] = [colour("accent"), colour("series-1")];
  const backgroundColor = entries.map((entry) => (entry < 0 ? negative : positive));
  /** @type {Series} */
  const series =
    entries.length <= MOST_BARS
      ? { type: "bar", data, backgroundColor, borderRadius: 2, maxBarThickness: 36, clip: 0 }
      : { data, borderColor: positive, borderWidth: 1, pointRadius: 0 };
  draw("vector", {
    series: [series],
    axis,
    across: "Entry",
    range: [0.5, entries.length + 0.5],
    summary: `The ${entries.length} entries of eigenvector ${k}`,
    names,
  });
}

const requestChanged = changeDetector();
/** @type {Promise<Result | string>} The eigenpair, or why there is none. */
let answer;

/**
 * Returns false if the job is known to have no vectors.
 * @param {string} id
 * @param {number} k
 */
export async function showVector(id, k) {
  if (requestChanged(id, k))
    answer = readEigenpair(id, k).catch((error) => asRefusal(error).message);
  const awaited = answer;
  const pair = await awaited;
  if (awaited !== answer) return undefined;

  if (typeof pair === "string") {
    requestChanged();
    setText("vector-empty", pair);
    return undefined;
  }
  const entries = pair.eigenvectors?.[0];
  setText("vector-empty", entries ? "" : "This job did not ask for eigenvectors.");
  if (entries) drawVector(entries, k, pair.labels);
  return Boolean(entries);
}
