// The examples. All but the membrane are the files of api/examples.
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
 * @property {() => Promise<string>} matrix
 * @property {() => Promise<string>} [b]
 * @property {Record<string, string>} [fields]
 */

/** @type {Example[]} */
export const EXAMPLES = [
  {
    label: "Beam",
    name: "Cantilever beam",
    about: "A stiffness matrix of order 24. Run it with several strategies to compare them.",
    matrix: () => readExample("beam.mtx"),
    fields: { partition: "3", method: "jacobi" },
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
    label: "Beam modes",
    name: "Beam modes",
    about: "The beam's stiffness and mass: K x = λ M x.",
    matrix: () => readExample("beam.mtx"),
    b: () => readExample("beam-mass.mtx"),
  },
  {
    label: "Covariance",
    name: "Covariance matrix",
    about: "A labelled table of made-up measurements in very different units.",
    matrix: () => readExample("covariance.csv"),
  },
  {
    label: "Membrane",
    name: "Membrane",
    about: "A Laplacian of order 600, large enough to watch it converge.",
    matrix: async () => membrane(30, 20),
    fields: { partition: "10", method: "jacobi" },
  },
];
