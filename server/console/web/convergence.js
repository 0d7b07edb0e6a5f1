// The off-norms of the plotted runs, and their legend.
import { linkTo } from "./board.js";
import { byId, element, refill, setText } from "./dom.js";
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

/** @param {import("./run.js").Run} run */
function traitsOf({ id, result }) {
  const { name, settings } = captionOf(id);
  const ran = result ? [result.strategy.name ?? "", result.method] : [];
  return [name, ...new Set([...ran, ...settings.split(", ")].filter(Boolean))];
}

/**
 * What sets a run apart from the others in the plot.
 * @param {import("./run.js").Run} run
 * @param {import("./board.js").Board} board
 */
export function labelOf(run, board) {
  const [name, ...settings] = traitsOf(run);
  const all = [...board.plotted.values()].map((other) => traitsOf(other.run));
  const own = [name, ...settings].filter((trait) => !all.every((one) => one.includes(trait)));
  return (own.length ? own : settings).join(", ") || name;
}

/** @param {import("./board.js").Board} board */
function showLegend(board) {
  const items = [...board.plotted].map(([id, { run, series }]) => {
    const label = labelOf(run, board);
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
      item.append(
        element("button", { id: `drop-${id}`, className: "quiet", ariaLabel, onclick }, "×"),
      );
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
    return `${labelOf(run, board)}: ${last} after ${count(Math.max(norms.length - 1, 0), "sweep")}`;
  });
  setText("convergence-empty", longest ? "" : whyEmpty(board.current));
  byId("head-start").hidden = board.current?.result?.method !== "preconditioned";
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
