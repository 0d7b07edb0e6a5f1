// One job, kept up to date by its event stream.
import { asRefusal, client, readJob } from "./api.js";
import { captions } from "./memory.js";

/** @param {Job} job */
export const isActive = (job) => job.status === "queued" || job.status === "running";

/**
 * @param {string} id
 * @returns {Caption}
 */
export const captionOf = (id) =>
  captions.get(id) ?? { name: `Job ${id.slice(0, 8)}`, settings: "" };

export class Run {
  /** @type {Job | undefined} */
  job;
  /** @type {Result | undefined} Without its vectors. */
  result;
  /** @type {Sweep[]} */
  sweeps = [];
  /** @type {import("./jacobid.js").Progress | undefined} */
  stage;
  /** Why there is no result, or no news. */
  trouble = "";
  /** Whether nothing more will come. */
  settled = false;

  /** @type {AbortController | undefined} */
  #following;
  #lastEvent = 0;
  #changed;

  /**
   * @param {string} id
   * @param {() => void} changed
   */
  constructor(id, changed) {
    this.id = id;
    this.#changed = changed;
  }

  get offNorms() {
    return this.result?.off_norms ?? this.sweeps.map((sweep) => sweep.off_norm);
  }

  /** Starts to follow the job, or goes on from the last event. */
  async follow() {
    if (this.#following || this.settled) return;
    const { signal } = (this.#following = new AbortController());
    const onRetry = (/** @type {Error} */ { message }) => this.#tell(`${message} Trying again…`);
    const onOpen = () => this.#tell("");
    const options = { signal, patience: Infinity, onRetry };
    try {
      this.job = await readJob(this.id, options);
      this.#changed();
      const view = { after: this.#lastEvent, vectors: false };
      for await (const event of client().events(this.id, { ...options, ...view, onOpen })) {
        this.#take(event);
        this.#changed();
      }
    } catch (error) {
      if (signal.aborted) return;
      this.#settle(asRefusal(error).message);
      this.#changed();
    }
  }

  pause() {
    this.#following?.abort();
    this.#following = undefined;
  }

  /** @param {string} trouble */
  #settle(trouble) {
    this.trouble = trouble;
    this.settled = true;
    this.pause();
  }

  /** @param {string} trouble */
  #tell(trouble) {
    this.trouble = trouble;
    this.#changed();
  }

  /** @param {import("./jacobid.js").JobEvent} event */
  #take({ id, name, data }) {
    this.#lastEvent = id;
    if (name === "status") {
      // The stream replays the past, which must not bring an ended job back to life.
      if (!this.job || isActive(this.job)) this.job = data;
    } else if (name === "sweep") {
      // The count starts again when a job is retried, or its method falls back.
      this.sweeps = [...this.sweeps.slice(0, data.sweep), data];
    } else if (name === "stage" || name === "progress") {
      this.stage = data;
    } else if (name === "result") {
      this.result = data;
      this.#settle("");
    } else if (name === "error") {
      if (data.code === "job_not_found") this.job = undefined;
      this.#settle(data.code === "cancelled" ? "" : data.detail);
    }
  }
}
