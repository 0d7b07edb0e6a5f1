// Shows a refusal beside the input that caused it.
import { byId, setText } from "./dom.js";
import { sentence } from "./format.js";

/** @type {[RegExp, string][]} Each pattern is tried on "code detail". */
const PLACES = [
  [/^invalid_partition|^\w+_field .*?\b(block_size|partition)\b/, "partition"],
  [/^invalid_strategy|^\w+_field .*?\bstrategy\b/, "strategy"],
  [/^\w+ [bB]\b/, "b"],
  [/^(invalid_argument|duplicate_field) .*\bmethod\b/i, "method"],
];

export function clearFaults() {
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
  input.focus();
}

/** @param {import("./api.js").Refusal} refusal */
export function showRefusal({ status, code, message }) {
  if (![400, 413, 415, 422].includes(status)) return showFault("run", message);
  // An unknown field can only come from a pasted job, and its message names every known one.
  if (code === "unknown_field") return showFault("matrix", message);

  const options = /** @type {NodeListOf<HTMLInputElement>} */ (
    byId("options").querySelectorAll("[name]")
  );
  const option = [...options].find(({ name, value }) => value && message.includes(name));
  if (option && /_(field|argument)$/.test(code)) return showFault("options", message, option);
  const place = PLACES.find(([pattern]) => pattern.test(`${code} ${message}`));
  showFault(place?.[1] ?? "matrix", message);
}
