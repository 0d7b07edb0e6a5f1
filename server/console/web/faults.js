// Shows a refusal beside the input that caused it.
import { byId, element, refill, setText } from "./dom.js";
import { sentence } from "./format.js";
import { offerVariables } from "./variables.js";

/** @type {[RegExp, string][]} Each pattern is tried on "code detail". */
const PLACES = [
  [/^invalid_partition|^\w+_field .*?\b(block_size|partition)\b/, "partition"],
  [/^invalid_strategy|^\w+_field .*?\bstrategy\b/, "strategy"],
  [/^\w+ [bB]\b/, "b"],
  [/^(invalid_argument|duplicate_field) .*\bmethod\b/i, "method"],
];

/** @type {[RegExp, string, string][]} What a refusal suggests, the goal that does it, and its words. */
const REMEDIES = [
  [/problem to svd/, "components", "Find its principal components"],
  [/problem to svd/, "svd", "Find its singular values"],
  [/problem to skew/, "skew", "Solve it as a skew matrix"],
];

/** @type {Record<string, string>} What else to do about a table of observations, by the code. */
const TABLE_ADVICE = {
  not_a_number: " Delete a column of words, or move it to the front, where it labels the rows.",
  empty_cell: " If the value is missing, delete its row.",
};

/** @param {string} message */
function offerRemedies(message) {
  const fitting = REMEDIES.filter(([pattern]) => pattern.test(message));
  const buttons = fitting.map(([, goal, words]) => {
    const onclick = () => {
      byId("goal", HTMLSelectElement).value = goal;
      byId("goal").dispatchEvent(new Event("change"));
      byId("run").focus();
      byId("run").click();
    };
    return element("button", { id: `remedy-${goal}`, type: "button", onclick }, words);
  });
  refill("remedies", buttons);
}

export function clearFaults() {
  refill("remedies", []);
  const form = byId("request");
  for (const message of form.querySelectorAll(".error")) message.textContent = "";
  for (const input of form.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
}

/**
 * @param {string} place
 * @param {string} message
 * @param {HTMLElement} [input]
 */
export function showFault(place, message, input = byId(place)) {
  setText(`${place}-error`, sentence(message));
  if (place === "run") return;
  input.closest("details")?.setAttribute("open", "");
  input.ariaInvalid = "true";
  (input.hidden ? byId(`${place}-remove`) : input).focus();
}

/**
 * @param {import("./api.js").Refusal} refusal
 * @param {Submission} [submission]
 */
export function showRefusal({ status, code, message }, submission) {
  if (![400, 413, 415, 422].includes(status)) return showFault("run", message);
  // An unknown field can only come from a pasted job, and its message names every known one.
  if (code === "unknown_field") return showFault("matrix", message);
  if (code.endsWith("_variable")) {
    const field = offerVariables(message, Boolean(submission?.b));
    const advice = "The file holds several matrices. Choose below, and press Run again.";
    return showFault("variables", code === "unknown_variable" ? message : advice, byId(field));
  }

  const options = /** @type {NodeListOf<HTMLInputElement>} */ (
    document.querySelectorAll(".options [name]")
  );
  const option = [...options].find(({ name, value }) => value && message.includes(name));
  if (option && /_(field|argument)$/.test(code))
    return showFault(option.closest(".options")?.id ?? "", message, option);
  const place = PLACES.find(([pattern]) => pattern.test(`${code} ${message}`));
  if (!place) offerRemedies(message);
  const advice = (submission?.options.center && TABLE_ADVICE[code]) || "";
  showFault(place?.[1] ?? "matrix", message + advice);
}
