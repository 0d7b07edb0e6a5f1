// A result's files. They are plain links, so that the browser streams each to disk.
import { urlOf } from "./api.js";
import { element, refill } from "./dom.js";
import { capital } from "./format.js";

const ARRAY = [".csv", ".npy", ".mtx"];

/**
 * @param {Job} job Its token stands in for the key.
 * @param {Answer} answer
 * @param {View} view
 * @param {boolean} hasVectors
 */
export function showDownloads({ id, token }, { result, isSvd, noun }, view, hasVectors) {
  /** @type {Record<string, Record<string, string | undefined>>} */
  const queries = {
    ".csv": { labels: result.labels || result.column_labels ? "true" : undefined },
    ".txt": {
      frequencies: view.name === "frequencies" ? "true" : undefined,
      variance: view.shares && "true",
    },
  };
  /** @type {(title: string, about: string, name: string, endings: string[]) => HTMLElement} */
  const row = (title, about, name, endings) => {
    const links = endings.map((ending) => {
      const download = name + ending;
      const path = `v1/jobs/${id}/${download.replace(".json", "")}`;
      const href = urlOf(path, { token, ...queries[ending] });
      const link = { id: download, className: "button", href, download, ariaLabel: download };
      return element("a", link, ending);
    });
    const text = element("div", {}, title, element("p", { className: "hint" }, about));
    return element("li", {}, text, ...links);
  };
  const isPca = view.name === "components";
  const vectors = isSvd
    ? [
        row("Right vectors", isPca ? "The loadings" : "V, by columns", "right_vectors", ARRAY),
        row("Left vectors", isPca ? "Times σ, the scores" : "U, by columns", "left_vectors", ARRAY),
      ]
    : [row("Eigenvectors", "One in each column", "eigenvectors", ARRAY)];
  refill("downloads", [
    row(`${capital(noun)}s`, "With bounds in the CSV", `${noun.replace(" ", "_")}s`, ARRAY),
    ...(hasVectors ? vectors : []),
    row("Whole result", "The .txt is the table", "result", [".txt", ".npz", ".json"]),
  ]);
}
