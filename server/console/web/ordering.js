// A strategy's ordering matrix: each pair of blocks in the colour of the step that first visits it.
import { analyze, asRefusal } from "./api.js";
import { byId, changeDetector, element, setText, showFacts } from "./dom.js";
import { count } from "./format.js";
import { colour } from "./theme.js";

const PIXELS = 696;
const MOST_NUMBERED_BLOCKS = 12;
const SAMPLE_BLOCKS = 8;

/**
 * @typedef {object} Ordering
 * @property {Strategy} strategy
 * @property {number} blocks
 * @property {string} subject Whose ordering it is.
 * @property {Classification} [known] What to say if it cannot be drawn.
 */

/**
 * From deep blue to pale yellow, in even steps of lightness.
 * @param {number} share
 */
const shade = (share) =>
  `oklch(${0.42 + 0.51 * share} ${0.13 - 0.03 * share} ${270 - 170 * share})`;

/** @param {string} id */
const penOf = (id) =>
  /** @type {CanvasRenderingContext2D} */ (byId(id, HTMLCanvasElement).getContext("2d"));

/** @param {Analysis} analysis */
function paint({ ordering_matrix: steps, pairs }) {
  const pen = penOf("ordering");
  pen.canvas.width = pen.canvas.height = PIXELS;
  pen.canvas.ariaLabel = `Ordering matrix of ${count(steps.length, "block")}`;
  const gap = steps.length <= 32 ? 3 : 0;
  const side = (PIXELS + gap) / steps.length;
  const edge = (/** @type {number} */ k) => Math.round(k * side);
  pen.font = `500 ${Math.min(side * 0.42, 44)}px ${getComputedStyle(pen.canvas).fontFamily}`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  const diagonal = colour("line");
  for (const [i, row] of steps.entries())
    for (const [j, step] of row.entries()) {
      const share = step / Math.max(pairs.length - 1, 1);
      pen.fillStyle = i === j ? diagonal : shade(share);
      pen.fillRect(edge(j), edge(i), edge(j + 1) - edge(j) - gap, edge(i + 1) - edge(i) - gap);
      if (i === j || steps.length > MOST_NUMBERED_BLOCKS) continue;
      pen.fillStyle = share < 0.35 ? "#fff" : "#10151f";
      pen.fillText(String(step), (j + 0.5) * side - gap / 2, (i + 0.52) * side);
    }

  const ramp = penOf("ramp");
  for (let x = 0; x < ramp.canvas.width; x++) {
    ramp.fillStyle = shade(x / ramp.canvas.width);
    ramp.fillRect(x, 0, 1, 1);
  }
}

/**
 * @param {Classification} found
 * @returns {Record<string, Node | string>}
 */
function factsOf(found) {
  const [tone, verdict] = found.convergence_proven ? ["good", "proven"] : ["warn", "not proven"];
  return {
    Class: found.class,
    Convergence: element("span", { className: `badge ${tone}` }, verdict),
    Kind: found.kind,
  };
}

/**
 * The ordering that a job with these options would run, as far as that can be told beforehand.
 * @param {Record<string, string>} options
 * @param {number | undefined} n
 * @param {string} subject
 * @returns {Ordering}
 */
export function plannedOrdering(
  { strategy: text = "row-cyclic", partition, block_size },
  n,
  subject,
) {
  /** @type {Strategy} */
  const strategy = text.startsWith("{") ? JSON.parse(text) : { name: text };
  const blocks =
    partition?.split(",").length ||
    Math.ceil(Number(n) / Number(block_size)) ||
    strategy.pairs?.flat().reduce((a, b) => Math.max(a, b), 0);
  if (blocks) return { strategy, blocks, subject };
  return { strategy, blocks: SAMPLE_BLOCKS, subject: "Sample" };
}

/**
 * @param {Result} result
 * @param {Record<string, string>} [options] A result does not repeat a list of pairs.
 * @returns {Ordering}
 */
export function orderingThatRan({ strategy: ran, partition, pivot_order }, options) {
  const { kind, class: narrowest, convergence_proven, ...strategy } = ran;
  // The theory also needs bounded cosines, which plain sorting does not give.
  const covered = convergence_proven && (pivot_order !== "sorted" || partition.length <= 2);
  const listed = ran.name === "explicit" && options?.strategy?.includes("pairs");
  return {
    strategy: listed ? JSON.parse(options?.strategy ?? "") : strategy,
    blocks: partition.length,
    subject: "",
    known: { kind, class: narrowest, convergence_proven: covered },
  };
}

const requestChanged = changeDetector();
const pictureChanged = changeDetector();
/** @type {Promise<Analysis | string>} The analysis, or why there is none. */
let answer;

/** @param {unknown} error */
function explain(error) {
  const refusal = asRefusal(error);
  if (refusal.mayPass) forgetOrdering();
  return refusal.message;
}

/** @param {Ordering} ordering */
export async function showOrdering({ strategy, blocks, subject, known }) {
  if (requestChanged(JSON.stringify(strategy), blocks))
    answer =
      strategy.name === "explicit"
        ? Promise.resolve("The daemon does not return a job's own list of pairs.")
        : analyze(blocks, strategy).catch(explain);
  const awaited = answer;
  const found = await awaited;
  if (awaited !== answer) return;

  const title = `${strategy.name ?? "explicit"} on ${count(blocks, "block")}`;
  setText("ordering-subject", subject ? `${subject}: ${title}` : title);
  const failed = typeof found === "string";
  byId("ordering-figure").hidden = failed;
  setText("ordering-note", failed ? `No picture. ${found}` : "");
  if (failed) return showFacts("ordering-facts", known ? factsOf(known) : {});
  showFacts("ordering-facts", {
    ...factsOf(known ?? found),
    "Steps in a sweep": String(found.pairs.length),
    "Parallel rounds": String(found.parallel_steps),
  });
  if (pictureChanged(found, colour("line"))) paint(found);
}

/** Makes the next call ask the daemon again. */
export function forgetOrdering() {
  requestChanged();
}
