// Several strategies on one matrix: which to run, and the table of how they did.
import { linkTo, MOST_RUNS } from "./board.js";
import { labelOf } from "./convergence.js";
import { byId, element, refill } from "./dom.js";
import { duration } from "./format.js";
import { orderingThatRan } from "./ordering.js";

const FIRST_CHOICE = ["row-cyclic", "modulus", "round-robin"];

const boxes = () => [...byId("rivals").querySelectorAll("input")];

export const chosenRivals = () => boxes().flatMap(({ checked, value }) => (checked ? [value] : []));

/** @param {StrategyEntry[]} strategies */
export function offerRivals(strategies) {
  const onchange = () => {
    const full = chosenRivals().length >= MOST_RUNS;
    for (const box of boxes()) box.disabled = full && !box.checked;
  };
  const labels = strategies.map(({ name, description }) => {
    const checked = FIRST_CHOICE.includes(name);
    const box = element("input", { type: "checkbox", value: name, checked, onchange });
    return element("label", { className: "check", title: description }, box, name);
  });
  refill("rivals", labels);
}

/** @param {import("./run.js").Run} run */
function figuresOf({ result, job }) {
  if (!result) return [job?.status ?? "", "", "", "", ""];
  return [
    `${result.sweeps}${result.converged ? "" : ", unconverged"}`,
    duration(result.timing.solve_seconds),
    String(result.partition.length),
    result.strategy.class,
    orderingThatRan(result).known?.convergence_proven ? "proven" : "not proven",
  ];
}

/** @param {import("./board.js").Board} board */
export function showComparison(board) {
  const runs = [...board.plotted.values()].map(({ run }) => run);
  byId("comparison").hidden = runs.length < 2;
  byId("few-blocks").hidden = !runs.every(({ result }) => result && result.partition.length < 3);
  const rows = runs.map((run) => {
    const link = { id: `rival-${run.id}`, href: linkTo(run.id, board.ids) };
    const ariaCurrent = String(run === board.current);
    const cells = [element("a", { ...link, ariaCurrent }, labelOf(run, board)), ...figuresOf(run)];
    return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  });
  refill("compared", rows);
}
