// The head of a job: its name, its state, what it solved, and its warnings.
import { byId, changeDetector, element, refill, setText } from "./dom.js";
import { clockTime, sentence } from "./format.js";
import { plannedEquation, typeset } from "./goals.js";
import { submissions } from "./memory.js";
import { captionOf, isActive } from "./run.js";

/**
 * Such as "A is K in frame.mat, 24 by 24".
 * @param {string} letter
 * @param {string | undefined} name
 * @param {import("./jacobid.js").InputReport | undefined} report
 */
function inputText(letter, name, report) {
  if (!report) return name ? `${letter} is ${name}.` : "";
  const { shape, complex, variable } = report;
  const size = `${shape.length > 2 ? `a stack of ${shape[0]}, each ` : ""}${shape.slice(-2).join(" by ")}`;
  const origin = [variable, name].filter(Boolean).join(" in ");
  return `${letter} is ${[origin, complex && "complex", size].filter(Boolean).join(", ")}.`;
}

/** @param {import("./run.js").Run} run */
function showProblem({ id, result }) {
  const submission = submissions.get(id);
  const { name, b } = captionOf(id);
  const planned = submission ? plannedEquation(submission) : "";
  setText("job-equation", result?.equation ? typeset(result.equation) : planned);
  const { matrix: readA, b: readB } = result?.input ?? {};
  const nameOfA = name.startsWith(`Job ${id.slice(0, 8)}`) ? undefined : name;
  const inputs = [inputText("A", nameOfA, readA), inputText("B", b ?? (readB && nameOfA), readB)];
  setText("job-inputs", inputs.join(" ").trim());
}

const resultChanged = changeDetector();

/**
 * @param {import("./run.js").Run | undefined} run
 * @param {boolean} outdated Whether the form no longer holds this job's input.
 */
export function showSummary(run, outdated) {
  const { job, result } = run ?? {};
  const name = run && captionOf(run.id).name;
  const stale = outdated && job !== undefined && !isActive(job);
  document.title = name ? `${name} · jacobid` : "jacobid";
  setText("job-title", name ?? "What do you want to find?");
  setText("job-status", stale ? "earlier input" : (job?.status ?? ""));
  byId("job-status").className = `badge ${stale ? "stale" : (job?.status ?? "")}`;
  byId("job").classList.toggle("outdated", stale);
  byId("outdated").hidden = !stale;
  byId("welcome").hidden = Boolean(run);
  byId("job-actions").hidden = byId("problem").hidden = !job;
  for (const id of ["copy-python", "copy-terminal"])
    byId(id).hidden = !submissions.get(run?.id ?? "");
  setText("job-detail", job ? `Submitted ${clockTime(job.created_at)} · ${job.id}` : "");
  setText("job-error", sentence(run?.trouble ?? ""));
  if (run) showProblem(run);
  if (!resultChanged(result)) return;
  const warnings = (result?.warnings ?? []).map((warning) => element("li", {}, warning));
  refill("warnings", warnings);
}
