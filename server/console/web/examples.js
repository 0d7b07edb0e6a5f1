// The examples. The larger ones are files of api/examples.
import { readExample } from "./api.js";

/**
 * The five-point Laplacian on a grid, in Matrix Market form.
 * @param {number} width
 * @param {number} height
 */
function membrane(width, height) {
  const n = width * height;
  const entries = [];
  for (let k = 1; k <= n; k++) {
    entries.push(`${k} ${k} 4`);
    if (k % width) entries.push(`${k + 1} ${k} -1`);
    if (k + width <= n) entries.push(`${k + width} ${k} -1`);
  }
  const banner = "%%MatrixMarket matrix coordinate real symmetric";
  const comment = `% A membrane on a grid of ${width} by ${height} points`;
  return [banner, comment, `${n} ${n} ${entries.length}`, ...entries, ""].join("\n");
}

/**
 * @typedef {object} Example
 * @property {string} label
 * @property {string} name
 * @property {string} about
 * @property {string} [goal]
 * @property {() => Promise<string>} matrix
 * @property {{name: string, text: () => Promise<string>}} [b]
 * @property {Record<string, string>} [fields]
 */

/** @type {Example[]} */
export const EXAMPLES = [
  {
    label: "Beam modes",
    name: "Beam stiffness",
    about: "The stiffness and the mass of a cantilever beam, in SI units.",
    goal: "frequencies",
    matrix: () => readExample("beam.mtx"),
    b: { name: "Beam mass", text: () => readExample("beam-mass.mtx") },
  },
  {
    label: "Parcels",
    name: "Parcels",
    about: "Made-up sizes of 200 parcels, as a spreadsheet would hold them.",
    goal: "components",
    matrix: () => readExample("parcels.csv"),
  },
  {
    label: "Hilbert",
    name: "Hilbert matrix",
    about: "Order 12, with a condition number near 10¹⁶.",
    matrix: () => readExample("hilbert.json"),
  },
  {
    label: "Graded",
    name: "Graded matrix",
    about: "Its eigenvalues span 56 decades.",
    matrix: () => readExample("graded.json"),
  },
  {
    label: "Covariance",
    name: "Covariance matrix",
    about: "A labelled table of made-up measurements in very different units.",
    goal: "covariance",
    matrix: () => readExample("covariance.csv"),
  },
  {
    label: "Complex",
    name: "Hermitian matrix",
    about: "Four sites on a ring in a magnetic field.",
    matrix: async () => "2 1 0 -1i\n1 2 1 0\n0 1 2 1\n1i 0 1 2\n",
  },
  {
    label: "Stack",
    name: "Three stress tensors",
    about: "Several matrices of one size, solved in one job.",
    matrix: async () =>
      "[[[50, 30, 20], [30, -20, -10], [20, -10, 10]],\n" +
      " [[80, 0, 0], [0, 40, 15], [0, 15, 40]],\n" +
      " [[10, 5, 5], [5, 10, 5], [5, 5, 10]]]\n",
  },
  {
    label: "Strategies",
    name: "Cantilever beam",
    about: "A stiffness matrix of order 24. Press Compare to run several strategies on it.",
    matrix: () => readExample("beam.mtx"),
    fields: { partition: "3" },
  },
  {
    label: "Membrane",
    name: "Membrane",
    about: "A Laplacian of order 600, large enough to watch it converge.",
    matrix: async () => membrane(30, 20),
    fields: { partition: "10" },
  },
];
