// A finished job's answer, in the view that the user chose.
import { answerOf } from "./answer.js";
import { byId, changeDetector, element, refill, setText } from "./dom.js";
import { showDownloads } from "./downloads.js";
import { count, sentence } from "./format.js";
import { showLoadings } from "./loadings.js";
import { remarksOn, showMeaning } from "./meaning.js";
import { showSpectrum, wantsLogScale } from "./spectrum.js";
import { showTable } from "./table.js";
import { colour } from "./theme.js";
import { showVector } from "./vector.js";
import { componentsView } from "./view-components.js";
import { frequenciesView } from "./view-frequencies.js";
import { valuesView } from "./view-values.js";

/** The controls that change only how a result is drawn. */
export const PLOT_CONTROLS = ["spectrum-log", "vector-log", "side", "per-node"];

const MOST_NAMED_FAILURES = 8;
const NO_VARIANCES = "These values are no variances, so there are no principal components.";

/** @typedef {import("./board.js").Board} Board */

/**
 * @param {string} id
 * @param {[number, number]} range
 * @param {number} value
 * @param {(number: number) => void} onPick
 */
function showCounter(id, [min, max], value, onPick) {
  const input = Object.assign(byId(id, HTMLInputElement), { min, max, value });
  input.onchange = () => onPick(Math.max(min, Math.min(Math.trunc(input.valueAsNumber) || 0, max)));
}

/**
 * @param {Board} board
 * @param {Answer} answer
 */
function showStack(board, { result: { count: members, failed, errors = [] }, member }) {
  byId("stack").hidden = !members;
  if (!members) return;
  showCounter("member", [1, members], member, (number) => board.choose({ member: number }));
  const links = errors.slice(0, MOST_NAMED_FAILURES).map(({ index }) => {
    const onclick = () => board.choose({ member: index });
    return element("button", { id: `failed-${index}`, className: "link", onclick }, String(index));
  });
  const more = (failed ?? 0) > links.length ? ["…"] : [];
  const verdict = failed ? `${count(failed, "member")} failed:` : "All were solved.";
  refill("stack-note", [`of ${members}. ${verdict}`, ...links, ...more]);
}

/**
 * @param {Board} board
 * @param {View[]} views
 * @param {View} shown
 */
function showViews(board, views, shown) {
  const buttons = views.map(({ name, title }) => {
    const onclick = () => board.choose({ view: name, k: 0 });
    const ariaPressed = String(name === shown.name);
    return element("button", { id: `view-${name}`, ariaPressed, onclick }, title);
  });
  refill("views", views.length > 1 ? buttons : []);
}

const changed = changeDetector();
const subjectChanged = changeDetector();

/** @param {Board} board */
export async function showResult(board) {
  const { job, result } = board.current ?? {};
  const { k, member, view: wanted } = board.choice;
  const controls = PLOT_CONTROLS.flatMap((id) => {
    const { checked, value } = /** @type {HTMLInputElement} */ (byId(id));
    return [checked, value];
  });
  if (!changed(result, k, member, wanted, colour("ink"), ...controls)) return;
  byId("answer").hidden = byId("result").hidden = !result;
  if (!job || !result) return;

  const answer = answerOf(result, Math.max(1, Math.min(member, result.count ?? 1)));
  const views = [valuesView, frequenciesView, componentsView].flatMap((make) => make(answer) ?? []);
  const name = wanted || (answer.isCentred ? "components" : "values");
  const view = views.find((one) => one.name === name) ?? views[0];
  const unsuited = name === "components" && view.name !== name && view.rows.length;
  const notes = [unsuited && NO_VARIANCES, view.note, sentence(remarksOn(answer))];
  showViews(board, views, view);
  showStack(board, answer);
  setText("headline", view.headline);
  setText("answer-note", notes.filter(Boolean).join(" "));
  byId("result").hidden = !view.rows.length;
  if (!view.rows.length) return;

  if (subjectChanged(job.id, view.name)) {
    byId("spectrum-log", HTMLInputElement).checked = wantsLogScale(view);
    changed();
    showDownloads(job, answer, view, false);
    setText("vector-empty", "Loading…");
    refill("loadings-rows", []);
  }
  const { rows, numberOf } = view;
  const chosen = rows.find((value) => value.k === k) ?? rows[0];
  const pick = (/** @type {number} */ number) => board.choose({ k: number });
  const first = numberOf(rows[0].k);
  showCounter("chosen", [first, first + rows.length - 1], numberOf(chosen.k), (number) =>
    pick(numberOf(number)),
  );
  showTable(view, chosen, pick);
  showMeaning(chosen, answer, view);
  showSpectrum(view, chosen, pick);
  byId("loadings").hidden = view.name !== "components";
  if (view.name === "components") showLoadings(job.id, answer, view, chosen);
  if ((await showVector(job.id, answer, view, chosen.k)) && board.current?.id === job.id)
    showDownloads(job, answer, view, true);
}
