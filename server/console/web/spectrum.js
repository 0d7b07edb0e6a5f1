// The eigenvalues on a signed logarithmic axis.
import { setText } from "./dom.js";
import { count, provenDigits } from "./format.js";
import { draw, pointsOf, signedLogAxis } from "./plot.js";
import { colour } from "./theme.js";

/**
 * @param {Result} result
 * @param {number} chosen
 * @param {(k: number) => void} onPick
 */
export function showSpectrum({ eigenvalues, error_bounds, select: [first, last] }, chosen, onPick) {
  const axis = signedLogAxis(eigenvalues);
  const points = pointsOf(eigenvalues, first, axis);
  const isDoubtful = (/** @type {Point} */ { x, value }) =>
    error_bounds && !provenDigits(value, error_bounds[x - first]);
  const doubtful = points.filter(isDoubtful);
  const dots = { showLine: false, pointRadius: points.length > 100 ? 1.5 : 3.5, borderWidth: 1 };
  const [accent, hollow] = [colour("accent"), "transparent"];

  setText("spectrum-note", `Signed log scale${doubtful.length ? "; hollow: no digit proven" : ""}`);
  draw("spectrum", {
    series: [
      {
        ...dots,
        data: points.filter((point) => !isDoubtful(point)),
        borderColor: accent,
        backgroundColor: accent,
        order: 1,
      },
      { ...dots, data: doubtful, borderColor: colour("warn"), backgroundColor: hollow, order: 1 },
      {
        data: [points[chosen - first]],
        pointRadius: 7,
        pointHoverRadius: 7,
        borderWidth: 1.5,
        borderColor: colour("ink"),
        backgroundColor: hollow,
      },
    ],
    axis,
    across: "Eigenvalue",
    range: [first - 0.5, last + 0.5],
    summary: `${count(points.length, "eigenvalue")}, from ${eigenvalues[0]} to ${eigenvalues.at(-1)}`,
    onPick,
  });
}
