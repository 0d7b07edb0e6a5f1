// A finished job's spectrum, table, eigenvector and downloads.
import { urlOf } from "./api.js";
import { byId, changeDetector, element, refill, setText } from "./dom.js";
import { showSpectrum } from "./spectrum.js";
import { showTable } from "./table.js";
import { colour } from "./theme.js";
import { showVector } from "./vector.js";

const FILES = [".csv", ".npy", ".mtx"];

/**
 * Plain links, so that the browser streams each file to disk. The token stands in for the key.
 * @param {Job} job
 * @param {boolean} hasVectors
 */
function showDownloads({ id, token }, hasVectors) {
  /** @type {(title: string, about: string, name: string, endings: string[]) => HTMLElement} */
  const row = (title, about, name, endings) => {
    const links = endings.map((ending) => {
      const download = name + ending;
      const href = urlOf(`v1/jobs/${id}/${download.replace(".json", "")}`, { token });
      const link = { id: download, className: "button", href, download, ariaLabel: download };
      return element("a", link, ending);
    });
    const text = element("div", {}, title, element("p", { className: "hint" }, about));
    return element("li", {}, text, ...links);
  };
  refill("downloads", [
    row("Eigenvalues", "With bounds in the CSV", "eigenvalues", FILES),
    ...(hasVectors ? [row("Eigenvectors", "One in each column", "eigenvectors", FILES)] : []),
    row("Whole result", "As the API returns it", "result", [".json"]),
  ]);
}

const changed = changeDetector();
const jobChanged = changeDetector();

/** @param {import("./board.js").Board} board */
export async function showResult(board) {
  const { job, result } = board.current ?? {};
  const logarithmic = byId("vector-log", HTMLInputElement).checked;
  if (!changed(result, board.chosen, logarithmic, colour("ink"))) return;
  byId("result").hidden = !result;
  if (!job || !result) return;

  const [first, last] = result.select;
  const chosen = Math.max(first, Math.min(board.chosen, last));
  const pick = (/** @type {number} */ k) => board.choose(k);
  const input = byId("chosen", HTMLInputElement);
  Object.assign(input, { min: first, max: last, value: chosen });
  input.onchange = () => pick(input.valueAsNumber || first);

  if (jobChanged(job.id)) {
    showDownloads(job, false);
    setText("vector-empty", "Loading…");
  }
  showSpectrum(result, chosen, pick);
  showTable(result, chosen, pick);
  if ((await showVector(job.id, chosen)) && board.current?.id === job.id) showDownloads(job, true);
}
