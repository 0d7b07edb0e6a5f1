// A job as a command for a POSIX shell.
import { urlOf } from "./api.js";

const WAIT = { wait: "600" };

/** @param {string} word */
const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/**
 * @param {string} url
 * @param {boolean} keyed The key itself stays out of the clipboard.
 */
const opening = (url, keyed) => [
  `curl ${quote(url)}`,
  ...(keyed ? ['-H "Authorization: Bearer $JACOBID_KEY"'] : []),
];

/** @param {string[]} parts */
const continued = (parts) => parts.join(" \\\n  ");

/**
 * Text goes into here-documents, which have no limit on their length.
 * @param {Submission} submission
 * @param {boolean} keyed
 */
export function submitCommand({ matrix, b, options }, keyed) {
  const parts = opening(urlOf("v1/jobs", WAIT), keyed);
  for (const [name, value] of Object.entries(options))
    parts.push(`--form-string ${quote(`${name}=${value}`)}`);

  const documents = [];
  for (const [field, source] of Object.entries({ matrix, b })) {
    if (source?.text) {
      let end = field.toUpperCase();
      while (source.text.includes(end)) end += "_";
      parts.push(field === "b" ? `-F 'b=</dev/fd/3' 3<<'${end}'` : `-F 'matrix=<-' <<'${end}'`);
      documents.push(source.text.replace(/\n$/, ""), end);
    } else if (source) {
      parts.push(`-F ${quote(`${field}=@"${source.name.replace(/["\\]/g, "\\$&")}"`)}`);
    }
  }
  return [continued(parts), ...documents, ""].join("\n");
}

/**
 * @param {string} id
 * @param {boolean} keyed
 */
export function fetchCommand(id, keyed) {
  return `${continued(opening(urlOf(`v1/jobs/${id}/result`, WAIT), keyed))}\n`;
}
