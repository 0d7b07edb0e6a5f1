// The off-norms of the plotted runs, and their legend.
import { linkTo } from "./board.js";
import { element, refill, setText } from "./dom.js";
import { count } from "./format.js";
import { draw, pointsOf, signedLogAxis } from "./plot.js";
import { captionOf } from "./run.js";
import { colour } from "./theme.js";

/** @type {[import("chart.js").PointStyle, string][]} Runs differ in shape as well as colour. */
const MARKS = [
  ["circle", "●"],
  ["rect", "■"],
  ["triangle", "▲"],
  ["rectRot", "◆"],
  ["crossRot", "✕"],
  ["cross", "+"],
];

/**
 * @param {import("./run.js").Run} run
 * @param {boolean} withName
 */
function labelOf({ id, result }, withName) {
  const { name, settings } = captionOf(id);
  const ran = result && `${result.method}, ${result.strategy.name}`;
  return [withName && name, settings || ran].filter(Boolean).join(": ") || name;
}

/** @param {import("./board.js").Board} board */
function showLegend(board) {
  const withNames = new Set(board.ids.map((id) => captionOf(id).name)).size > 1;
  const items = [...board.plotted].map(([id, { run, series }]) => {
    const label = labelOf(run, withNames);
    const ariaCurrent = String(run === board.current);
    const item = element(
      "li",
      {},
      element("i", { ariaHidden: "true" }, MARKS[series][1]),
      element("a", { id: `legend-${id}`, href: linkTo(id, board.ids), ariaCurrent }, label),
    );
    const ariaLabel = `Remove ${label} from the plot`;
    const onclick = () => board.remove(id);
    if (board.plotted.size > 1)
      item.append(element("button", { className: "quiet", ariaLabel, onclick }, "×"));
    item.style.setProperty("--swatch", `var(--series-${series})`);
    return item;
  });
  refill("legend", items);
}

/** @param {import("./run.js").Run | undefined} run */
function whyEmpty(run) {
  if (!run) return "The off-norm appears here sweep by sweep. Runs of one matrix are overlaid.";
  if (run.settled) return "No sweep was finished.";
  return run.job?.status === "queued" ? "Waiting for a worker…" : "Waiting for the first sweep…";
}

/** @param {import("./board.js").Board} board */
export function showConvergence(board) {
  const curves = [...board.plotted.values()].map(({ run, series }) => {
    return { run, series, norms: run.offNorms.map((norm) => norm ?? Number.MAX_VALUE) };
  });
  const longest = Math.max(0, ...curves.map(({ norms }) => norms.length));
  const axis = signedLogAxis(curves.flatMap(({ norms }) => norms));
  const summaries = curves.map(({ run, norms }) => {
    const last = norms.at(-1)?.toExponential(1) ?? "unknown";
    return `${labelOf(run, true)}: ${last} after ${count(Math.max(norms.length - 1, 0), "sweep")}`;
  });
  setText("convergence-empty", longest ? "" : whyEmpty(board.current));
  showLegend(board);
  draw("convergence", {
    series: curves.map(({ run, series, norms }) => ({
      data: pointsOf(norms, 0, axis),
      borderColor: colour(`series-${series}`),
      backgroundColor: colour(`series-${series}`),
      borderWidth: run === board.current ? 2.5 : 1.5,
      pointStyle: MARKS[series][0],
      pointRadius: longest > 40 ? 0 : 3,
      order: run === board.current ? 0 : 1,
    })),
    axis,
    across: "Sweep",
    range: [0, Math.max(longest - 1, board.current?.settled ? 1 : 5)],
    summary: `Off-norms. ${summaries.join(". ")}`,
  });
}
