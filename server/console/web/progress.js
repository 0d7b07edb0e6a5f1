// What an unfinished job is doing, and for how long it has been at it.
import { byId, setText } from "./dom.js";
import { stopwatch } from "./format.js";
import { isActive } from "./run.js";

const TICK_MILLISECONDS = 500;

let timer = 0;

/** @param {import("./run.js").Run} run */
function activityOf({ job, stage, sweeps }) {
  if (job?.status === "queued") return "Waiting for a worker";
  if (!stage) return "Starting";
  const sweep = sweeps.at(-1);
  const parts = [
    `Stage ${stage.number}: ${stage.stage}`,
    sweep?.method === stage.stage && `sweep ${sweep.sweep}`,
    stage.done && `${stage.done} of ${stage.total} done`,
  ];
  return parts.filter(Boolean).join(", ");
}

/** @param {import("./run.js").Run | undefined} run */
export function showProgress(run) {
  clearTimeout(timer);
  const job = run?.job && isActive(run.job) && !run.settled ? run.job : undefined;
  byId("progress").hidden = !job;
  if (!run || !job) return;
  const since = Date.parse((job.status === "running" && job.started_at) || job.created_at);
  setText("activity", activityOf(run));
  setText("clock", stopwatch(Math.max(Date.now() - since, 0) / 1000));
  const bar = byId("progress-bar", HTMLProgressElement);
  if (run.stage?.done) bar.value = run.stage.done / run.stage.total;
  else bar.removeAttribute("value");
  timer = setTimeout(() => showProgress(run), TICK_MILLISECONDS);
}
