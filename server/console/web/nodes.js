// A structure's unknowns by node. Drawn in their own order, deflections and rotations alternate and
// a smooth mode looks like a saw.

const MOST_PER_NODE = 6;
const CLEARLY_SMOOTHER = 0.25;

/** @typedef {{label: string, points: {x: number, value: number}[]}} Curve */

/**
 * How many unknowns a node seems to have: the step at which the lowest mode is smoothest.
 * @param {number[]} mode
 */
export function guessPerNode(mode) {
  const roughness = (/** @type {number} */ step) =>
    mode.slice(step).reduce((sum, entry, k) => sum + (entry - mode[k]) ** 2, 0) /
    (mode.length - step);
  let best = 1;
  for (let step = 2; step <= MOST_PER_NODE && 3 * step <= mode.length; step++)
    if (roughness(step) < CLEARLY_SMOOTHER * roughness(best)) best = step;
  return best;
}

/** @param {string[] | undefined} labels As Abaqus and Nastran files give them. */
export function namedNodes(labels) {
  const places = labels?.map((label) => /^node (\d+) dof (\d+)$/.exec(label)?.slice(1).map(Number));
  return places?.every(Boolean) ? /** @type {number[][]} */ (places) : undefined;
}

/**
 * One curve along the nodes for each kind of unknown.
 * @param {number[]} mode
 * @param {string[] | undefined} labels
 * @param {number} perNode
 * @returns {Curve[]}
 */
export function curvesOf(mode, labels, perNode) {
  const named = namedNodes(labels);
  /** @type {Map<number, Curve>} */
  const curves = new Map();
  for (const [k, value] of mode.entries()) {
    const [x, kind] = named?.[k] ?? [Math.floor(k / perNode) + 1, (k % perNode) + 1];
    const curve = curves.get(kind) ?? { label: `${named ? "dof" : "unknown"} ${kind}`, points: [] };
    curve.points.push({ x, value });
    curves.set(kind, curve);
  }
  return [...curves.values()];
}
