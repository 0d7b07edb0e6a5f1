// The newest jobs of this daemon, or of this key.
import { asRefusal, listJobs } from "./api.js";
import { linkTo, MOST_RUNS } from "./board.js";
import { byId, changeDetector, element, refill, setText } from "./dom.js";
import { clockTime } from "./format.js";
import { captionOf, isActive } from "./run.js";

const FIRST_PAGE = 8;
const LONGEST_PAGE = 1000;
const BUSY_MILLISECONDS = 2000;
const IDLE_MILLISECONDS = 15_000;

export class RecentJobs {
  /** @type {Job[]} */
  #jobs = [];
  #limit = FIRST_PAGE;
  #timer = 0;
  #refreshes = 0;
  #changed = changeDetector();
  #board;

  /** @param {import("./board.js").Board} board */
  constructor(board) {
    this.#board = board;
    byId("recent-more").onclick = () => {
      this.#limit = Math.min(2 * this.#limit, LONGEST_PAGE);
      this.refresh();
    };
    document.addEventListener("visibilitychange", () => this.refresh());
  }

  /** Goes on by itself while the page can be seen, unless the daemon wants a key. */
  async refresh() {
    clearTimeout(this.#timer);
    const turn = ++this.#refreshes;
    const page = await listJobs(this.#limit).catch(asRefusal);
    if (turn !== this.#refreshes) return;
    if ("jobs" in page) {
      this.#jobs = page.jobs;
      byId("recent-more").hidden = !page.next || this.#limit === LONGEST_PAGE;
      setText("recent-note", page.jobs.length ? "" : "No jobs yet.");
      this.show();
    } else {
      setText("recent-note", page.message);
      if (!page.mayPass) return;
    }
    const pause = this.#jobs.some(isActive) ? BUSY_MILLISECONDS : IDLE_MILLISECONDS;
    if (!document.hidden) this.#timer = setTimeout(() => this.refresh(), pause);
  }

  show() {
    const { plotted, current, ids } = this.#board;
    // An end is final, so whichever source has seen one is right.
    const jobs = this.#jobs.map((job) => (isActive(job) && plotted.get(job.id)?.run.job) || job);
    const rows = () => jobs.map((job) => this.#row(job));
    if (this.#changed(current, ...ids, ...jobs.map(({ id, status }) => id + status)))
      refill("recent", rows());
  }

  /** @param {Job} job */
  #row({ id, n, status, created_at }) {
    const board = this.#board;
    const { name, settings } = captionOf(id);
    const series = board.plotted.get(id)?.series;
    const checked = series !== undefined;
    const box = element("input", {
      id: `overlay-${id}`,
      type: "checkbox",
      checked,
      disabled: !checked && board.plotted.size >= MOST_RUNS,
      ariaLabel: `Overlay ${name} ${settings}`,
      onchange: () => (checked ? board.remove(id) : board.overlay(id)),
    });
    box.style.setProperty("--swatch", `var(--series-${series ?? 0})`);
    const link = element(
      "a",
      {
        id: `open-${id}`,
        href: linkTo(id, checked ? board.ids : []),
        title: settings,
        ariaCurrent: String(id === board.current?.id),
        onclick: () => byId("job-title").scrollIntoView({ block: "nearest" }),
      },
      element("strong", {}, name),
      element("span", { className: `state ${status}` }, status),
      element("span", { className: "hint" }, [`n = ${n}`, settings].filter(Boolean).join(" · ")),
      element("span", { className: "hint" }, clockTime(created_at)),
    );
    return element("li", {}, box, link);
  }
}
