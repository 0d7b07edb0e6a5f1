// What the user wants to find. A goal stands for some fields of the job and a view of its result.

/**
 * @typedef {object} Goal
 * @property {string} label
 * @property {string} a What to call the matrix.
 * @property {string} [hint] What to give as the matrix.
 * @property {string} [b] What to call B, if the goal takes one.
 * @property {Record<string, string>} [fields]
 * @property {string} [view]
 */

/** @type {Record<string, Goal>} */
export const GOALS = {
  eigenvalues: { label: "Eigenvalues", a: "Matrix A", b: "Matrix B (optional)" },
  frequencies: {
    label: "Natural frequencies",
    a: "Stiffness matrix A",
    b: "Mass matrix B",
    view: "frequencies",
  },
  components: {
    label: "Principal components of a data table",
    a: "Data table A",
    hint: "Paste or drop a table such as .xlsx or .csv, with one variable in each column.",
    fields: { problem: "svd", center: "true" },
    view: "components",
  },
  covariance: {
    label: "Principal components of covariances",
    a: "Covariance matrix A",
    fields: { order: "descending" },
    view: "components",
  },
  svd: { label: "Singular values", a: "Matrix A, of any shape", fields: { problem: "svd" } },
  skew: {
    label: "Eigenvalues of a skew matrix",
    a: "Skew matrix A",
    b: "Matrix B (optional)",
    fields: { problem: "skew" },
  },
};

/** @param {string} equation As a result spells it. */
export const typeset = (equation) =>
  equation.replaceAll("lambda", "λ").replace("Sigma", "Σ").replace(" - ", " − ");

/**
 * The equation that a submission asks for. The result has the last word, since a file may be a
 * whole job or declare itself skew.
 * @param {Partial<Submission>} submission
 */
export function plannedEquation({ matrix, b, options = {} }) {
  if (/^\s*\{[^]*"(b|problem|signature)"\s*:/.test(matrix?.text ?? ""))
    return "the job in the text";
  if (options.problem === "svd") return `A${options.center ? " − mean" : ""} = U Σ V'`;
  const right = b || options.b_variable ? "B x" : options.signature ? "J x" : "x";
  return `A x = ${options.problem === "skew" ? "i " : ""}λ ${right}`;
}
