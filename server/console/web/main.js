// The console. The form submits jobs, the board follows them, and every change redraws the page
// from the board, at most once a frame.
import { asRefusal, cancelJob, deleteJob, submitJob } from "./api.js";
import { Board } from "./board.js";
import { showConvergence } from "./convergence.js";
import { copyCommand, copyLink } from "./copy.js";
import { byId, changeDetector, setText } from "./dom.js";
import { showFault, showRefusal } from "./faults.js";
import { RequestForm } from "./form.js";
import { startKeyDialog } from "./key.js";
import { captions, submissions } from "./memory.js";
import { forgetOrdering, orderingThatRan, plannedOrdering, showOrdering } from "./ordering.js";
import { RecentJobs } from "./recent.js";
import { showResult } from "./result.js";
import { isActive } from "./run.js";
import { isSameSource } from "./source.js";
import { showSummary } from "./summary.js";
import { startTheme } from "./theme.js";

const board = new Board(redraw);
const recent = new RecentJobs(board);
const form = new RequestForm(() => {
  previewing = true;
  redraw();
});
const runChanged = changeDetector();

let frame = 0;
/** Whether the ordering on show is the form's, rather than the job's. */
let previewing = false;
/** @type {AbortController | undefined} */
let upload;

function orderingOnShow() {
  const { id = "", job, result } = board.current ?? {};
  const { matrix, options } = submissions.get(id) ?? {};
  if (!previewing && result) return orderingThatRan(result, options);
  if (!previewing && options) return plannedOrdering(options, job?.n, "Requested");
  const n = matrix && isSameSource(matrix, form.matrix) ? job?.n : undefined;
  return plannedOrdering(form.options, n, "Next run");
}

function showButtons() {
  const job = board.current?.job;
  const cancel = byId("cancel");
  const cancellable = Boolean(upload || (job && isActive(job)));
  if (!cancellable && document.activeElement === cancel) byId("run").focus();
  cancel.hidden = !cancellable;
  setText("run", upload ? "Sending…" : "Run");
  byId("run").ariaDisabled = String(Boolean(upload));
}

function redraw() {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    if (runChanged(board.current)) previewing = false;
    showButtons();
    showSummary(board.current);
    showConvergence(board);
    showOrdering(orderingOnShow());
    showResult(board);
    recent.show();
  });
}

/**
 * @param {Job} job
 * @param {Submission} submission
 */
function remember({ id }, { matrix, b, options }) {
  const { strategy: _, block_size, partition, method, ...rest } = options;
  const { name = "listed pairs", seed } = plannedOrdering(options, 0, "").strategy;
  const settings = [
    options.strategy && (seed === undefined ? name : `${name} ${seed}`),
    block_size && `blocks of ${block_size}`,
    partition && `${partition.split(",").length} blocks`,
    method,
    ...Object.entries(rest).map((field) => field.join(" ")),
  ];
  captions.set(id, { name: matrix.name, settings: settings.filter(Boolean).join(", ") });
  submissions.set(id, { matrix, b, options });
}

/** A run of the same problem as the one on show joins its plot. */
async function submit() {
  const submission = upload ? undefined : form.read();
  if (!submission) return;
  upload = new AbortController();
  redraw();
  try {
    const job = await submitJob(submission, upload.signal);
    const { matrix, b } = submissions.get(board.current?.id ?? "") ?? {};
    const again = isSameSource(matrix, submission.matrix) && isSameSource(b, submission.b);
    remember(job, submission);
    board.show(job.id, again ? board.ids : []);
    byId("figures").scrollIntoView({ block: "nearest" });
  } catch (error) {
    if (!upload.signal.aborted) showRefusal(asRefusal(error));
  } finally {
    upload = undefined;
    recent.refresh();
    redraw();
  }
}

/**
 * Returns a handler that does something to the job on show.
 * @param {(job: Job) => Promise<unknown>} action
 */
const withJob = (action) => async () => {
  const job = board.current?.job;
  if (job) await action(job).catch((error) => showFault("run", asRefusal(error).message));
};

/** @param {Job} job */
async function remove({ id }) {
  if (!confirm("Delete this job and its result?")) return;
  await deleteJob(id);
  board.remove(id);
  await recent.refresh();
}

function connect() {
  forgetOrdering();
  board.reload();
  recent.refresh();
  // The list of jobs already says why, should this fail.
  form.loadStrategies().then(redraw, asRefusal);
}

byId("request").onsubmit = (event) => {
  event.preventDefault();
  submit();
};
byId("cancel").onclick = () => (upload ? upload.abort() : withJob(({ id }) => cancelJob(id))());
byId("delete").onclick = withJob(remove);
byId("copy-link").onclick = withJob(copyLink);
byId("copy-curl").onclick = withJob(copyCommand);
byId("vector-log").onchange = redraw;
startTheme(redraw);
startKeyDialog(connect);
connect();
