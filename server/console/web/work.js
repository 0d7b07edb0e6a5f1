// The solver's own figures, and what it read, for those who unfold them.
import { byId, element, refill, showFacts } from "./dom.js";
import { duration } from "./format.js";

const UNKNOWN = "–";

/** @param {Result | undefined} result */
function passedOver(result) {
  const { matrix, b } = result?.input ?? {};
  return Object.entries({ A: matrix, B: b }).flatMap(([letter, report]) => {
    const { passed_over: listed = [], passed_over_count: total = 0 } = report ?? {};
    const more = total > listed.length ? `; and ${total - listed.length} more` : "";
    return total ? [`Passed over in ${letter}'s file: ${listed.join("; ")}${more}`] : [];
  });
}

/** @param {import("./run.js").Run | undefined} run */
export function showWork(run) {
  const { job, result } = run ?? {};
  const sweep = run?.sweeps.at(-1);
  byId("figures").hidden = !job;
  showFacts("figures", {
    Order: String(job?.n ?? UNKNOWN),
    Method: result?.method ?? sweep?.method ?? UNKNOWN,
    Sweeps: String(result?.sweeps ?? sweep?.sweep ?? UNKNOWN),
    Residual: result?.residual === 0 ? "0" : (result?.residual?.toExponential(1) ?? UNKNOWN),
    "Solve time": result ? duration(result.timing.solve_seconds) : UNKNOWN,
  });
  const stages = result?.stages?.map(({ name, seconds }) => `${name} (${duration(seconds)})`);
  const lines = [...(stages ? [`Stages: ${stages.join(", ")}`] : []), ...passedOver(result)];
  refill(
    "work-notes",
    lines.map((line) => element("li", {}, line)),
  );
}
