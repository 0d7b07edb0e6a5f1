// The table of loadings: what each variable contributes to a few components.
import { vectorSource } from "./arrays.js";
import { byId, element, refill, setText } from "./dom.js";

const MOST_COMPONENTS = 5;
const MOST_VARIABLES = 50;

const source = vectorSource();

/**
 * @param {import("./arrays.js").Vector} vector
 * @param {number} row
 */
function cellOf({ real, imag }, row) {
  const signed = (/** @type {number} */ part) => (part < 0 ? "-" : "+") + Math.abs(part).toFixed(4);
  const cell = element("td", {}, signed(real[row]) + (imag ? `${signed(imag[row])}i` : ""));
  cell.style.setProperty("--weight", `${30 * Math.hypot(real[row], imag?.[row] ?? 0)}%`);
  cell.style.setProperty("--tone", `var(--series-${real[row] < 0 ? 1 : 0})`);
  return cell;
}

/**
 * @param {string} id
 * @param {Answer} answer
 * @param {View} view
 * @param {Value} chosen
 */
export async function showLoadings(id, { result, isSvd, member }, view, chosen) {
  const place = view.rows.indexOf(chosen);
  const top = place - (place % MOST_COMPONENTS);
  const ks = view.rows.slice(top, top + MOST_COMPONENTS).map(({ k }) => k);
  const first = Math.min(...ks);
  const name = isSvd ? "right_vectors" : "eigenvectors";
  const found = await source(id, name, [first, Math.max(...ks)], member);
  if (!found) return;
  byId("loadings-table").hidden = typeof found === "string";
  if (typeof found === "string") return setText("loadings-note", found);

  const { real, imag } = found[chosen.k - first];
  const weight = (/** @type {number} */ row) => Math.hypot(real[row], imag?.[row] ?? 0);
  const variables = [...real.keys()];
  const cut = variables.length > MOST_VARIABLES;
  if (cut) variables.sort((a, b) => weight(b) - weight(a));
  const labels = isSvd ? result.column_labels : result.labels;
  const titles = ["Variable", ...ks.map((k) => `PC ${view.numberOf(k)}`)];
  const rows = variables.slice(0, MOST_VARIABLES).map((row) => {
    const label = element("th", { scope: "row" }, labels?.[row] ?? `Column ${row + 1}`);
    return element("tr", {}, label, ...ks.map((k) => cellOf(found[k - first], row)));
  });
  refill(
    "loadings-columns",
    titles.map((title) => element("th", {}, title)),
  );
  refill("loadings-rows", rows);
  const heaviest = `The ${MOST_VARIABLES} heaviest of ${real.length} in PC ${view.numberOf(chosen.k)}`;
  setText(
    "loadings-note",
    cut ? heaviest : "Each column has length 1; its overall sign is arbitrary",
  );
}
