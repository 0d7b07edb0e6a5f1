// The choice of A and B in a file that holds several matrices.
import { byId, element, refill } from "./dom.js";

const CONTAINER = /\.(mat|npz|xlsx|zip|tar|tgz)(\.\w+)?$/i;

/** The page reads no file, so the names come from the refusal's "holds K (3 by 3), M (3 by 3)". */
const LISTED = /(.+?)(?: \((no matrix|(?:\d+ of )?\d+ by \d+)\))?(?:, |$)/g;

/** @param {string} name */
const inputOf = (name) => byId(name, HTMLInputElement);

/**
 * @param {string} field
 * @param {RegExpMatchArray[]} candidates
 */
function offer(field, candidates) {
  const chips = candidates.map(([, name, shape]) => {
    const onclick = () => {
      inputOf(field).value = inputOf(field).value === name ? "" : name;
      inputOf(field).dispatchEvent(new Event("input", { bubbles: true }));
    };
    const size = element("span", { className: "hint" }, shape ? ` ${shape}` : "");
    return element("button", { type: "button", value: name, onclick }, name, size);
  });
  refill(`${field}-choices`, chips);
}

/**
 * Offers the matrices that a refusal lists, and returns the field that must name one.
 * @param {string} message
 * @param {boolean} hasOwnB Whether B has a file of its own.
 */
export function offerVariables(message, hasOwnB) {
  const list = /holds (.*?)(?: and \d+ more)?\.(?: Choose one with .*)?$/.exec(message)?.[1] ?? "";
  const candidates = [...list.matchAll(LISTED)].filter(([, , shape]) => shape !== "no matrix");
  const field = /^(b:|(matrix: )?b_variable)/.test(message) ? "b_variable" : "variable";
  for (const name of hasOwnB ? [field] : ["variable", "b_variable"]) offer(name, candidates);
  byId("variables").hidden = false;
  return field;
}

/** @param {string} field A name belongs to the file that it was chosen in. */
export function forgetVariable(field) {
  inputOf(field).value = "";
  offer(field, []);
}

export function swapVariables() {
  const [a, b] = [inputOf("variable"), inputOf("b_variable")];
  [a.value, b.value] = [b.value, a.value];
  const [first, second] = [byId("variable-choices"), byId("b_variable-choices")];
  if (first.textContent !== second.textContent) for (const { id } of [a, b]) offer(id, []);
}

/** @param {(Source | undefined)[]} sources */
export function showVariables(sources) {
  let needed = sources.some((source) => CONTAINER.test(source?.name ?? ""));
  for (const field of ["variable", "b_variable"]) {
    const { value } = inputOf(field);
    const chips = [...byId(`${field}-choices`).querySelectorAll("button")];
    for (const chip of chips) chip.ariaPressed = String(chip.value === value);
    needed ||= Boolean(value || chips.length || document.activeElement === inputOf(field));
  }
  byId("variables").hidden = !needed;
}
