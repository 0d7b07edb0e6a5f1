// One page of a view's table. It is the page that holds the chosen value.
import { byId, element, refill, setText } from "./dom.js";

const PAGE_ROWS = 10;

/**
 * @param {View} view
 * @param {Value} value
 * @param {Value} chosen
 * @param {(k: number) => void} onPick
 */
function rowOf({ columns, item, numberOf }, value, chosen, onPick) {
  const number = String(numberOf(value.k));
  const button = element("button", { id: `pick-${value.k}`, className: "link" }, number);
  button.ariaLabel = `Show ${item.toLowerCase()} ${number}`;
  button.ariaPressed = String(value === chosen);
  // A click that ends the selection of some digits must not replace them.
  const onclick = (/** @type {Event} */ { target }) => {
    if (target === button || !getSelection()?.toString()) onPick(value.k);
  };
  const cells = columns.map(({ className, cell }) => element("td", { className }, ...cell(value)));
  return element(
    "tr",
    { onclick, className: value.cluster ? "cluster" : "" },
    element("td", {}, button),
    ...cells,
  );
}

/**
 * @param {View} view
 * @param {Value} chosen
 * @param {(k: number) => void} onPick
 */
export function showTable(view, chosen, onPick) {
  const { rows, columns, name, item } = view;
  const place = rows.indexOf(chosen);
  const top = place - (place % PAGE_ROWS);
  const page = rows.slice(top, top + PAGE_ROWS);
  setText("table-title", view.title);
  refill("columns", [
    element("th", {}, name === "values" ? "k" : item),
    ...columns.map(({ title, className }) => element("th", { className }, title)),
  ]);
  refill(
    "values",
    page.map((value) => rowOf(view, value, chosen, onPick)),
  );

  byId("pager").hidden = rows.length <= PAGE_ROWS;
  setText("page-range", `${top + 1}–${top + page.length} of ${rows.length}`);
  const neighbours = { "page-back": rows[top - PAGE_ROWS], "page-on": rows[top + PAGE_ROWS] };
  for (const [id, value] of Object.entries(neighbours)) {
    byId(id).ariaDisabled = String(!value);
    byId(id).onclick = value ? () => onPick(value.k) : null;
  }
}
