// The head of a job: its name, state, main figures and warnings.
import { byId, element, refill, setText, showFacts } from "./dom.js";
import { clockTime, digitsText, duration, provenDigits, sentence } from "./format.js";
import { captionOf } from "./run.js";

const UNKNOWN = "–";
const WELCOME = "Pick an example, or paste or drop your own, and press Run.";

/** @param {Result} result */
function digitRange({ eigenvalues, error_bounds }) {
  if (!error_bounds) return "not asked";
  const digits = eigenvalues.map((value, k) => provenDigits(value, error_bounds[k]));
  const [least, most] = [Math.min(...digits), Math.max(...digits)];
  return least === most ? digitsText(least) : `${least} to ${digitsText(most)}`;
}

/** @param {import("./run.js").Run | undefined} run */
export function showSummary(run) {
  const { job, result } = run ?? {};
  const sweep = run?.sweeps.at(-1);
  const name = run && captionOf(run.id).name;
  document.title = name ? `${name} · jacobid` : "jacobid";
  setText("job-title", name ?? "Solve a symmetric matrix");
  setText("job-status", job?.status ?? "");
  byId("job-status").className = `badge ${job?.status ?? ""}`;
  byId("job-actions").hidden = !job;
  const detail = job ? `Submitted ${clockTime(job.created_at)} · ${job.id}` : "";
  setText("job-detail", run ? detail : WELCOME);
  setText("job-error", sentence(run?.trouble ?? ""));

  showFacts("figures", {
    Order: String(job?.n ?? UNKNOWN),
    Method: result?.method ?? sweep?.method ?? UNKNOWN,
    Sweeps: String(result?.sweeps ?? sweep?.sweep ?? UNKNOWN),
    "Proven digits": result ? digitRange(result) : UNKNOWN,
    Residual: result?.residual === 0 ? "0" : (result?.residual?.toExponential(1) ?? UNKNOWN),
    "Solve time": result ? duration(result.timing.solve_seconds) : UNKNOWN,
  });
  const warnings = (result?.warnings ?? []).map((warning) => element("li", {}, warning));
  refill("warnings", warnings);
}
