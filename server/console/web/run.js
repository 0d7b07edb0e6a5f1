// One job, kept up to date by its event stream.
import { asRefusal, readJob, urlOf } from "./api.js";
import { captions } from "./memory.js";

const RETRY_MILLISECONDS = 2000;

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
  /** Why there is no result, or no news. */
  trouble = "";
  /** Whether nothing more will come. */
  settled = false;

  /** @type {AbortController | undefined} */
  #following;
  #lastEvent = "";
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
    while (!signal.aborted) {
      try {
        const job = await readJob(this.id);
        if (signal.aborted) return;
        this.job = job;
        this.#changed();
        await this.#listen(job, signal);
      } catch (error) {
        const refusal = asRefusal(error);
        if (refusal.mayPass) this.trouble = `${refusal.message} Trying again…`;
        else this.#settle(refusal.message);
        this.#changed();
      }
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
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

  /**
   * Resolves when the stream ends. An EventSource cannot send the key, so it shows the job's token.
   * @param {Job} job
   * @param {AbortSignal} signal
   */
  #listen({ token }, signal) {
    const query = { vectors: "false", token, last_event_id: this.#lastEvent };
    const stream = new EventSource(urlOf(`v1/jobs/${this.id}/events`, query));
    stream.onopen = () => {
      this.trouble = "";
      this.#changed();
    };
    for (const name of ["status", "sweep", "result", "error"])
      stream.addEventListener(name, (event) => {
        // A broken connection is an "error" too, but has no data.
        if (!event.data) return;
        this.#lastEvent = event.lastEventId;
        this.#take(name, JSON.parse(event.data));
        this.#changed();
      });
    return new Promise((resolve) => {
      stream.onerror = signal.onabort = () => resolve(stream.close());
    });
  }

  /**
   * @param {string} name
   * @param {Job & Sweep & Result & Omit<Problem, "status">} data One of these, as `name` says.
   */
  #take(name, data) {
    if (name === "status") {
      // The stream replays the past, which must not bring an ended job back to life.
      if (!this.job || isActive(this.job)) this.job = data;
    } else if (name === "sweep") {
      // The count starts again when a job is retried, or its method falls back.
      this.sweeps = [...this.sweeps.slice(0, data.sweep), data];
    } else if (name === "result") {
      this.result = data;
      this.#settle("");
    } else {
      if (data.code === "job_not_found") this.job = undefined;
      this.#settle(data.code === "cancelled" ? "" : data.detail);
    }
  }
}
