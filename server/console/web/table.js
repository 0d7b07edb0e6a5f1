// One page of eigenvalues, each with its bound and its proven digits. It is the page that holds the
// chosen one.
import { byId, element, refill, setText } from "./dom.js";
import { boundText, digitsText, MOST_DIGITS, provenDigits } from "./format.js";

const PAGE_ROWS = 12;

/**
 * All 17 digits, with the proven ones in bold.
 * @param {number} value
 * @param {number} digits
 */
function valueCell(value, digits) {
  const [mantissa, exponent] = Math.abs(value).toExponential(MOST_DIGITS).split("e");
  const cut = digits > 1 ? digits + ".".length : digits;
  const sign = value < 0 ? "-" : " ";
  const parts = digits ? [element("b", {}, sign, mantissa.slice(0, cut))] : [sign];
  return element("td", { className: "value" }, ...parts, `${mantissa.slice(cut)}e${exponent}`);
}

/** @param {number} digits */
function digitsCell(digits) {
  const meter = element("span", { className: "meter" });
  meter.style.setProperty("--share", `${100 * Math.min(digits / MOST_DIGITS, 1)}%`);
  return element("td", { className: digits ? "digits" : "digits warn" }, meter, digitsText(digits));
}

/**
 * @param {Result} result
 * @param {number} chosen
 * @param {(k: number) => void} onPick
 */
export function showTable({ eigenvalues, error_bounds, select: [first, last] }, chosen, onPick) {
  const top = chosen - ((chosen - first) % PAGE_ROWS);
  const bottom = Math.min(top + PAGE_ROWS - 1, last);
  const rows = eigenvalues.slice(top - first, bottom - first + 1).map((value, row) => {
    const k = top + row;
    const bound = error_bounds?.[k - first] ?? null;
    const digits = provenDigits(value, bound);
    const button = element("button", { id: `pick-${k}`, className: "link" }, String(k));
    button.ariaLabel = `Show eigenpair ${k}`;
    button.ariaPressed = String(k === chosen);
    // A click that ends the selection of some digits must not replace them.
    const onclick = (/** @type {Event} */ { target }) => {
      if (target === button || !getSelection()?.toString()) onPick(k);
    };
    return element(
      "tr",
      { onclick },
      element("td", {}, button),
      valueCell(value, digits),
      element("td", { className: "bound" }, boundText(bound)),
      digitsCell(digits),
    );
  });
  refill("eigenvalues", rows);

  byId("pager").hidden = eigenvalues.length <= PAGE_ROWS;
  setText("page-range", `${top}–${bottom} of ${last}`);
  for (const [id, k] of Object.entries({ "page-back": top - PAGE_ROWS, "page-on": bottom + 1 })) {
    const exists = first <= k && k <= last;
    byId(id).ariaDisabled = String(!exists);
    byId(id).onclick = exists ? () => onPick(k) : null;
  }
}
