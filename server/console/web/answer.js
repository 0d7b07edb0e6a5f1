// A result in one shape, whatever its problem: the values of one matrix, or of one member of a stack.
import { provenDigits } from "./format.js";

/**
 * @typedef {object} Value
 * @property {number} k Its number in the result.
 * @property {number} value
 * @property {number | null | undefined} bound Null if none was found, absent if none was sought.
 * @property {number} digits How many are proven.
 * @property {number | null | undefined} sensitivity
 * @property {number | null | undefined} vectorBound
 * @property {[number, number] | undefined} cluster
 */

/** @typedef {ReturnType<typeof answerOf>} Answer */

/**
 * @param {Result} result
 * @param {number} member From 1. It matters only in a stack.
 */
export function answerOf(result, member) {
  /** @type {<T>(list: T[] | undefined) => T[]} */
  const own = (list) => (result.count ? /** @type {never} */ (list?.[member - 1]) : list) ?? [];
  const [bounds, sensitivities] = [own(result.error_bounds), own(result.sensitivities)];
  const [vectorBounds, clusters] = [own(result.vector_bounds), own(result.clusters)];
  const first = result.select?.[0] ?? 1;

  /** @type {Value[]} */
  const values = own(result.singular_values ?? result.eigenvalues)
    .map((value, place) => ({
      k: first + place,
      value,
      bound: bounds[place],
      digits: provenDigits(value, bounds[place] ?? null),
      sensitivity: sensitivities[place],
      vectorBound: vectorBounds[place],
      cluster: clusters.find(([from, to]) => from <= first + place && first + place <= to),
    }))
    .filter(({ value }) => value !== null);

  // A stack does not say how many of its infinite and dropped values are this member's.
  const absent = result.count ? 0 : (result.infinite ?? 0) + (result.dropped ?? 0);
  const isSvd = Boolean(result.singular_values);
  return {
    result,
    member,
    values,
    isSvd,
    isSkew: Boolean(result.equation?.includes("i lambda")),
    isCentred: Boolean(result.equation?.includes("mean")),
    isWhole: values.length + absent >= result.n,
    noun: isSvd ? "singular value" : "eigenvalue",
  };
}

/** @param {Value} value */
export const isDoubtful = ({ bound, digits }) => bound !== undefined && !digits;

/**
 * Whether neither the proof nor the data can tell it from zero.
 * @param {Value} value
 */
export const mayBeZero = ({ value, bound, sensitivity }) =>
  Math.abs(value) <= Math.max(bound ?? 0, sensitivity ?? 0);
