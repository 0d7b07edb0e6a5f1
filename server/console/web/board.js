// The runs on show. The URL's fragment says which, as in #job=ID&with=ID,ID&view=values&k=3, so
// that links, reloads and the back button all work alike.
import { captionOf, Run } from "./run.js";

export const MOST_RUNS = 6;

// A browser opens six connections to a host, and other requests need some.
const MOST_STREAMS = 3;

/** @param {string} text */
const isJobId = (text) => /^[\w-]{1,64}$/.test(text);

/**
 * @param {string | undefined} current
 * @param {string[]} plotted
 */
export function linkTo(current, plotted) {
  if (!current) return "#";
  const others = plotted.filter((id) => id !== current).slice(1 - MOST_RUNS);
  return `#job=${current}${others.length ? `&with=${others.join(",")}` : ""}`;
}

export class Board {
  /** @type {Map<string, {run: Run, series: number}>} A run keeps its colour while it is plotted. */
  plotted = new Map();
  /** @type {Run | undefined} */
  current;
  /** What is shown of the current run. A blank or 0 leaves it to the result. */
  choice = { view: "", member: 0, k: 0 };
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    addEventListener("hashchange", () => this.read());
    document.addEventListener("visibilitychange", () => this.#update());
  }

  get ids() {
    return [...this.plotted.keys()];
  }

  /** The fragment that shows the same in any browser. */
  get link() {
    const chosen = Object.entries(this.choice).filter(([, value]) => value);
    return [linkTo(this.current?.id, this.ids), ...chosen.map((field) => field.join("="))].join(
      "&",
    );
  }

  read() {
    const fields = new URLSearchParams(location.hash.slice(1));
    const current = fields.get("job") ?? "";
    const others = (fields.get("with") ?? "").split(",").slice(1 - MOST_RUNS);
    const wanted = [...others, current].filter(isJobId);
    for (const id of this.ids) if (!wanted.includes(id)) this.#drop(id);
    for (const id of wanted) if (!this.plotted.has(id)) this.#add(id);
    this.current = this.plotted.get(current)?.run;
    const number = (/** @type {string} */ name) => Math.trunc(Number(fields.get(name))) || 0;
    const view = fields.get("view")?.match(/^\w+$/)?.[0] ?? captionOf(current).view ?? "";
    this.choice = { view, member: number("member"), k: number("k") };
    this.#update();
  }

  /** Fetches every run anew, as after a change of key. */
  reload() {
    for (const id of this.ids) this.#drop(id);
    this.read();
  }

  /**
   * @param {string | undefined} current
   * @param {string[]} plotted
   */
  show(current, plotted) {
    history.pushState(null, "", linkTo(current, plotted));
    this.read();
  }

  /** @param {string} id */
  overlay(id) {
    this.show(this.current?.id ?? id, [...this.ids, id]);
  }

  /** @param {string} id */
  remove(id) {
    const rest = this.ids.filter((other) => other !== id);
    this.show(this.current?.id === id ? rest.at(-1) : this.current?.id, rest);
  }

  /** @param {Partial<Board["choice"]>} change */
  choose(change) {
    Object.assign(this.choice, change);
    history.replaceState(null, "", this.link);
    this.read();
  }

  /** @param {string} id */
  #add(id) {
    const taken = [...this.plotted.values()].map(({ series }) => series);
    let series = 0;
    while (taken.includes(series)) series++;
    this.plotted.set(id, { run: new Run(id, () => this.#update()), series });
  }

  /** @param {string} id */
  #drop(id) {
    this.plotted.get(id)?.run.pause();
    this.plotted.delete(id);
  }

  #update() {
    const waiting = [...this.plotted.values()].map(({ run }) => run).filter((run) => !run.settled);
    waiting.sort((a, b) => Number(b === this.current) - Number(a === this.current));
    const streams = document.hidden ? 0 : MOST_STREAMS;
    waiting.forEach((run, rank) => (rank < streams ? run.follow() : run.pause()));
    this.#changed();
  }
}
