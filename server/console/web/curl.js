// A job as a command for a POSIX shell.
import { urlOf } from "./api.js";

const WAIT = { wait: "600" };

const MOST_INLINE_CHARACTERS = 1_000_000;

/**
 * Control characters would be keystrokes when pasted into a terminal.
 * @param {string} text
 */
const inert = (text) => text.replace(/[^\P{Cc}\t\n\r]/gu, "?");

/**
 * Whether the command holds the matrix itself, and not the name of its file.
 * @param {Source} source
 */
export const isInline = ({ text = "" }) => 0 < text.length && text.length <= MOST_INLINE_CHARACTERS;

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
 * Text goes into here-documents, which may be longer than an argument.
 * @param {Submission} submission
 * @param {boolean} keyed
 */
export function submitCommand({ matrix, b, options }, keyed) {
  const parts = opening(urlOf("v1/jobs", WAIT), keyed);
  for (const [name, value] of Object.entries(options))
    parts.push(`--form-string ${quote(`${name}=${value}`)}`);

  const documents = [];
  for (const [field, source] of Object.entries({ matrix, b })) {
    if (source?.text && isInline(source)) {
      let end = field.toUpperCase();
      while (source.text.includes(end)) end += "_";
      parts.push(field === "b" ? `-F 'b=</dev/fd/3' 3<<'${end}'` : `-F 'matrix=<-' <<'${end}'`);
      documents.push(source.text.replace(/\n$/, ""), end);
    } else if (source) {
      parts.push(`-F ${quote(`${field}=@"${source.name.replace(/["\\]/g, "\\$&")}"`)}`);
    }
  }
  return inert([continued(parts), ...documents, ""].join("\n"));
}

/**
 * @param {string} id
 * @param {boolean} keyed
 */
export function fetchCommand(id, keyed) {
  return `${continued(opening(urlOf(`v1/jobs/${id}/result`, WAIT), keyed))}\n`;
}
