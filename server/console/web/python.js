// A job as a program for the Python package.
import { urlOf } from "./api.js";
import { isInline } from "./shell.js";

const NAMES = ["variable", "b_variable"];
const LISTS = ["partition", "select", "interval"];

/**
 * JSON's escapes are Python's too. Those that JSON leaves out would be keystrokes in a terminal.
 * @param {string} text
 */
const quote = (text) =>
  JSON.stringify(text).replace(/\p{Cc}/gu, (c) => `\\x${c.charCodeAt(0).toString(16)}`);

/** @param {string} text */
function scalar(text) {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return String(Number(text));
  if (/^([+-]?inf|null|)$/.test(text)) return "None";
  return text === "true" ? "True" : text === "false" ? "False" : quote(text);
}

/** @param {[string, string]} field */
function keyword([name, text]) {
  if (NAMES.includes(name)) return `${name}=${quote(text)}`;
  if (LISTS.includes(name)) return `${name}=[${text.split(",").map(scalar).join(", ")}]`;
  // The form's strategy objects hold only names, numbers and lists.
  return `${name}=${name === "strategy" && text.startsWith("{") ? text : scalar(text)}`;
}

/** @param {Source} source A name is a path, and bytes are a file's content. */
function matrixOf(source) {
  if (!isInline(source)) return quote(source.name);
  const lines = (source.text ?? "").split(/(?<=\n)/).map((line) => `    ${quote(line)}\n`);
  return `(\n${lines.join("")}).encode()`;
}

/**
 * @param {Record<string, string>} options
 * @param {string} view
 */
function report({ problem, select, interval }, view) {
  const values = problem === "svd" ? "result.singular_values" : "result.eigenvalues";
  if (view === "frequencies") {
    const angular = problem === "skew" ? values : `np.sqrt(${values})`;
    return [`print(${angular} / (2 * np.pi))  # Hz`];
  }
  if (view !== "components" || select || interval) return [`print(${values})`];
  return [
    `variances = ${values}${problem === "svd" ? " ** 2" : ""}`,
    "print(variances / variances.sum())  # The share that each component explains",
  ];
}

/**
 * @param {Submission} submission
 * @param {string} view
 * @param {boolean} keyed The key itself stays out of the clipboard.
 */
export function pythonProgram({ matrix, b, options }, view, keyed) {
  const url = quote(urlOf(".").replace(/\/$/, ""));
  const fields = ["a", ...(b ? ["b"] : []), ...Object.entries(options).map(keyword)];
  return [
    ...(keyed ? ["import os"] : []),
    "import jacobid",
    ...(view === "frequencies" ? ["import numpy as np"] : []),
    "",
    `a = ${matrixOf(matrix)}`,
    ...(b ? [`b = ${matrixOf(b)}`] : []),
    `client = jacobid.Client(${url}${keyed ? ', key=os.environ["JACOBID_KEY"]' : ""})`,
    `result = client.solve(${fields.join(", ")})`,
    ...report(options, view),
    "for warning in result.warnings:",
    '    print("warning:", warning)',
    "",
  ].join("\n");
}
