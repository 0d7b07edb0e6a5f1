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
 * Text goes into a here-document, which may be longer than an argument. A is standard input, and B
 * is descriptor 3.
 * @param {string} field
 * @param {string} text
 */
function hereDocument(field, text) {
  let end = field.toUpperCase();
  while (text.includes(end)) end += "_";
  const redirection = `${field === "b" ? "3" : ""}<<'${end}'`;
  return { redirection, lines: [text.replace(/\n$/, ""), end] };
}

/**
 * @param {string[]} parts The command so far.
 * @param {Submission} submission
 * @param {(field: string, path: string) => string} piped The argument for a here-document.
 * @param {(field: string, name: string) => string} named The argument for a file.
 */
function withMatrices(parts, { matrix, b }, piped, named) {
  const documents = [];
  for (const [field, source] of Object.entries({ matrix, b })) {
    if (source?.text && isInline(source)) {
      const { redirection, lines } = hereDocument(field, source.text);
      parts.push(`${piped(field, field === "b" ? "/dev/fd/3" : "-")} ${redirection}`);
      documents.push(...lines);
    } else if (source) {
      parts.push(named(field, source.name));
    }
  }
  return inert([continued(parts), ...documents, ""].join("\n"));
}

/**
 * @param {Submission} submission
 * @param {boolean} keyed
 */
export function curlCommand(submission, keyed) {
  const fields = Object.entries(submission.options).map(
    ([name, value]) => `--form-string ${quote(`${name}=${value}`)}`,
  );
  return withMatrices(
    [...opening(urlOf("v1/jobs", WAIT), keyed), ...fields],
    submission,
    (field, path) => `-F '${field}=<${path}'`,
    (field, name) => `-F ${quote(`${field}=@"${name.replace(/["\\]/g, "\\$&")}"`)}`,
  );
}

/**
 * @param {Submission} submission
 * @param {string} view
 */
export function terminalCommand(submission, view) {
  const word = (/** @type {string} */ text) => (/^[\w.,/+-]+$/.test(text) ? text : quote(text));
  const flags = Object.entries(submission.options).map(([name, value]) => {
    const flag = name.replaceAll("_", "-");
    const isSwitch = !name.endsWith("variable") && ["true", "false"].includes(value);
    return isSwitch ? `--${value === "true" ? "" : "no-"}${flag}` : `--${flag}=${word(value)}`;
  });
  const column = { frequencies: ["--frequencies"], components: ["--variance"] }[view] ?? [];
  return withMatrices(
    [["jacobid solve", ...flags, ...column].join(" ")],
    submission,
    (_, path) => path,
    (_, name) => word(name.startsWith("-") ? `./${name}` : name),
  );
}

/**
 * @param {string} id
 * @param {boolean} keyed
 */
export function fetchCommand(id, keyed) {
  return `${continued(opening(urlOf(`v1/jobs/${id}/result`, WAIT), keyed))}\n`;
}
