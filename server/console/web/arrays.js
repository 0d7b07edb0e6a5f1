// A few vectors of a result. They come as .npy, since JSON would bring an SVD's other side too.
import { asRefusal, readArray } from "./api.js";
import { changeDetector } from "./dom.js";

/** @typedef {{real: number[], imag?: number[]}} Vector */

/**
 * The columns of the daemon's own file, whose shape is (n, k) or (members, n, k).
 * @param {ArrayBuffer} file
 * @param {number} member
 * @returns {Vector[]}
 */
function columnsOf(file, member) {
  const start = 10 + new DataView(file).getUint16(8, true);
  const header = new TextDecoder().decode(file.slice(10, start));
  const shape = (/\((.*)\)/.exec(header)?.[1].match(/\d+/g) ?? []).map(Number);
  const [members, n, k] = shape.length > 2 ? shape : [1, ...shape];
  const strides = header.includes("True") ? [1, members, members * n] : [n * k, k, 1];
  const parts = header.includes("c16") ? 2 : 1;
  const numbers = new Float64Array(file, start);
  /** @type {(column: number, part: number) => number[]} */
  const entries = (column, part) => {
    const top = (member - 1) * strides[0] + column * strides[2];
    return Array.from({ length: n }, (_, row) => numbers[parts * (top + row * strides[1]) + part]);
  };
  return Array.from({ length: k }, (_, column) => ({
    real: entries(column, 0),
    imag: parts > 1 ? entries(column, 1) : undefined,
  }));
}

/**
 * Returns a function that fetches vectors and keeps the last ones. That gives the vectors, or why
 * there are none, or nothing if a later call has overtaken it.
 */
export function vectorSource() {
  const changed = changeDetector();
  /** @type {Promise<ArrayBuffer | import("./api.js").Refusal>} */
  let file;
  let calls = 0;
  /** @type {(id: string, name: string, select: [number, number], member: number) => Promise<Vector[] | string | undefined>} */
  return async (id, name, select, member) => {
    if (changed(id, name, ...select)) file = readArray(id, name, select).catch(asRefusal);
    const turn = ++calls;
    const found = await file;
    if (turn !== calls) return undefined;
    if (found instanceof ArrayBuffer) return columnsOf(found, member);
    if (found.code === "no_vectors") return "This job did not ask for vectors.";
    changed();
    return found.message;
  };
}
