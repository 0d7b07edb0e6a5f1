// The console. The form submits jobs, the board follows them, and every change redraws the page
// from the board, at most once a frame.
import { asRefusal, cancelJob, deleteJob, submitJob } from "./api.js";
import { Board } from "./board.js";
import { chosenRivals, showComparison } from "./comparison.js";
import { showConvergence } from "./convergence.js";
import { copyCommand, copyLink } from "./copy.js";
import { byId, changeDetector, setText } from "./dom.js";
import { showFault, showRefusal } from "./faults.js";
import { RequestForm } from "./form.js";
import { startKeyDialog } from "./key.js";
import { captions, submissions } from "./memory.js";
import { forgetOrdering, orderingThatRan, plannedOrdering, showOrdering } from "./ordering.js";
import { showProgress } from "./progress.js";
import { RecentJobs } from "./recent.js";
import { PLOT_CONTROLS, showResult } from "./result.js";
import { isActive } from "./run.js";
import { isSameSource } from "./source.js";
import { showSummary } from "./summary.js";
import { startTheme } from "./theme.js";
import { showWork } from "./work.js";

const board = new Board(redraw);
const recent = new RecentJobs(board);
const form = new RequestForm(
  () => {
    edited = true;
    redraw();
  },
  () => {
    previewing = true;
    redraw();
  },
);
const runChanged = changeDetector();

let frame = 0;
/** Whether the ordering on show is the form's, rather than the job's. */
let previewing = false;
/** Whether the user has changed the form since the job on show appeared. */
let edited = false;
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

/** @param {Partial<Submission>} submission */
const isInForm = ({ matrix, b }) => isSameSource(matrix, form.matrix) && isSameSource(b, form.b);

/** The runs of a comparison differ from the form in their options, so those count after an edit. */
function isOutdated() {
  const submission = submissions.get(board.current?.id ?? "");
  if (!submission) return edited;
  const sameOptions = JSON.stringify(submission.options) === JSON.stringify(form.options);
  return !isInForm(submission) || (edited && !sameOptions);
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
    if (runChanged(board.current)) previewing = edited = false;
    showButtons();
    showSummary(board.current, isOutdated());
    showProgress(board.current);
    showWork(board.current);
    showComparison(board);
    showConvergence(board);
    showOrdering(orderingOnShow());
    showResult(board);
    recent.show();
  });
}

/**
 * @param {Job} job
 * @param {Submission} submission
 * @param {string | undefined} view
 */
function remember({ id }, { matrix, b, options }, view) {
  const { strategy: _, block_size, partition, method, ...rest } = options;
  const { name = "listed pairs", seed } = plannedOrdering(options, 0, "").strategy;
  const settings = [
    options.strategy && (seed === undefined ? name : `${name} ${seed}`),
    block_size && `blocks of ${block_size}`,
    partition && `${partition.split(",").length} blocks`,
    method,
    ...Object.entries(rest).map(([field, value]) =>
      value === "true" ? field : `${field} ${value}`,
    ),
  ];
  const text = settings.filter(Boolean).join(", ");
  captions.set(id, { name: matrix.name, b: b?.name, view, settings: text });
  submissions.set(id, { matrix, b, options });
}

/**
 * A run of the same problem as the one on show joins its plot. A comparison starts a new plot.
 * @param {string[]} [rivals] The strategies to compare.
 */
async function submit(rivals) {
  const request = upload ? undefined : form.read();
  if (!request) return;
  const { view } = form.goal;
  const variants = rivals?.map((strategy) => ({ ...request.options, strategy }));
  const shown = submissions.get(board.current?.id ?? "");
  let plotted = !rivals && shown && isInForm(shown) ? board.ids : [];
  upload = new AbortController();
  redraw();
  try {
    for (const options of variants ?? [request.options]) {
      const job = await submitJob({ ...request, options }, upload.signal);
      remember(job, { ...request, options }, view);
      board.show(job.id, plotted);
      plotted = board.ids;
    }
    if (rivals) byId("work", HTMLDetailsElement).open = true;
    // In a comparison the solver's work is the answer, so it comes before the values.
    byId(rivals ? "result" : "job-detail").before(byId("work"));
    requestAnimationFrame(() => byId("job").scrollIntoView());
  } catch (error) {
    if (!upload.signal.aborted) showRefusal(asRefusal(error), request);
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
byId("compare").onclick = () =>
  chosenRivals().length > 1
    ? submit(chosenRivals())
    : showFault("run", "Tick two strategies or more.");
byId("copy-link").onclick = withJob((job) => copyLink(job, board.link));
for (const language of /** @type {const} */ (["curl", "python", "terminal"]))
  byId(`copy-${language}`).onclick = withJob((job) =>
    copyCommand(job, language, board.choice.view),
  );
for (const id of PLOT_CONTROLS) byId(id).onchange = redraw;
startTheme(redraw);
startKeyDialog(connect);
connect();
