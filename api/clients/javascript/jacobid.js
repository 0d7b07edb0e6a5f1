// A client for jacobid, for Node and browsers. jacobid.d.ts documents it.
/** @import * as Api from "./jacobid.js" */
/**
 * @typedef {Api.CallOptions & {
 *   method?: string, query?: Record<string, unknown>, headers?: Record<string, string>,
 *   body?: BodyInit }} Call
 */

// All in seconds.
const PATIENCE = 60;
const PATIENCE_WITH_A_STRANGER = 3;
const FIRST_PAUSE = 0.1;
const LONGEST_PAUSE = 3;
const LONGEST_SILENCE = 45; // Three of the stream's heartbeats.
const GRACE = 3; // For cancelling a job after an abort.

export class Refusal extends Error {
  name = "Refusal";

  /** @param {Api.Problem} problem */
  constructor({ status, code, detail }, retryAfter = 0) {
    super(detail);
    this.status = status;
    this.code = code;
    this.retryAfter = retryAfter;
  }

  get mayPass() {
    return [0, 408, 429, 502, 503, 504].includes(this.status);
  }
}

/** @returns {never} */
function unreachable() {
  const detail = "The daemon does not answer. Check that it is running.";
  throw new Refusal({ status: 0, code: "unreachable", detail });
}

/** @param {Response} response */
async function refusalOf(response) {
  const { status, headers } = response;
  const after = headers.get("Retry-After") ?? "0";
  const seconds = /^[\d.]+$/.test(after) ? Number(after) : (Date.parse(after) - Date.now()) / 1000;
  const text = await response.text().catch(unreachable);
  const problem = headers.get("Content-Type")?.startsWith("application/problem+json")
    ? JSON.parse(text)
    : { status, code: "proxy", detail: `A proxy or another server answered with ${status}.` };
  return new Refusal(problem, seconds > 0 ? seconds : 0);
}

/** @param {Response} response */
const readJson = async (response) => JSON.parse(await response.text().catch(unreachable));

/**
 * Calls `action` on an abort, until the function that it returns is called.
 * @param {AbortSignal | undefined} signal
 * @param {() => void} action
 */
function whenAborted(signal, action) {
  signal?.throwIfAborted();
  signal?.addEventListener("abort", action);
  return () => signal?.removeEventListener("abort", action);
}

/**
 * @param {number} seconds
 * @param {AbortSignal} [signal]
 * @returns {Promise<void>}
 */
const sleep = (seconds, signal) =>
  new Promise((resolve, reject) => {
    const forget = whenAborted(signal, () => (clearTimeout(timer), reject(signal?.reason)));
    const timer = setTimeout(() => resolve(forget()), 1000 * seconds);
  });

/** Node 18 has no global `crypto`. The key need only be unique, not secret. */
function newIdempotencyKey() {
  const words = Uint32Array.from({ length: 4 }, () => Math.random() * 2 ** 32);
  globalThis.crypto?.getRandomValues(words);
  return words.join("-");
}

/**
 * JSON.stringify alone would turn NaN into null, which means "left out".
 * @param {unknown} value
 */
const toJson = (value) =>
  JSON.stringify(value, (_, item) => {
    if (typeof item === "number" && !Number.isFinite(item))
      throw new Refusal({ status: 422, code: "not_finite", detail: `The request holds ${item}.` });
    return ArrayBuffer.isView(item) ? Array.from(/** @type {Float64Array} */ (item)) : item;
  });

/**
 * @param {unknown} source
 * @returns {source is BlobPart}
 */
const isFile = (source) =>
  typeof source === "string" ||
  [Blob, ArrayBuffer, Uint8Array].some((kind) => source instanceof kind);

/**
 * JSON, or a form if a matrix is a file.
 * @param {Api.JobRequest} request
 */
function bodyOf({ matrix, b, ...fields }) {
  if (Array.isArray(fields.interval)) {
    const isOpen = (/** @type {unknown} */ end, k = 0) => end === (k ? Infinity : -Infinity);
    Object.assign(fields, {
      interval: fields.interval.map((end, k) => (isOpen(end, k) ? null : end)),
    });
  }
  if (!isFile(matrix) && !isFile(b)) return toJson({ matrix, b, ...fields });

  const form = new FormData();
  for (const [name, value] of Object.entries(fields))
    if (value !== undefined && value !== null)
      form.append(name, typeof value === "string" ? value : toJson(value));
  for (const [name, source] of Object.entries({ matrix, b })) {
    if (source === undefined || source === null) continue;
    const file = new Blob([isFile(source) ? source : toJson(source)]);
    // The daemon would take an empty part for an input that was left blank.
    if (!file.size)
      throw new Refusal({ status: 400, code: "empty_body", detail: `${name} is empty.` });
    form.append(name, file, name);
  }
  return form;
}

/**
 * Yields the whole lines of a body, and calls `heard` for each piece of it.
 * @param {Response} response
 * @param {() => void} heard
 */
async function* linesOf(response, heard) {
  const reader = response.body?.getReader() ?? unreachable();
  const decoder = new TextDecoder();
  let unfinished = "";
  for (let piece; !(piece = await reader.read().catch(unreachable)).done;) {
    heard();
    const lines = decoder.decode(piece.value, { stream: true }).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield* lines;
  }
}

/**
 * @param {AsyncIterable<string>} lines
 * @returns {AsyncGenerator<Api.JobEvent>}
 */
async function* eventsOf(lines) {
  /** @type {Record<string, string>} */
  let fields = {};
  for await (const line of lines) {
    const colon = line.indexOf(":");
    if (colon >= 0) {
      fields[line.slice(0, colon)] = line.slice(colon + 1).trim();
      continue;
    }
    const { id, event: name, data } = fields;
    if (data) yield /** @type {Api.JobEvent} */ ({ id: Number(id), name, data: JSON.parse(data) });
    fields = {};
  }
}

/** @param {string} id */
const pathOf = (id) => `jobs/${encodeURIComponent(id)}`;

/** @implements {Api.Client} */
export class Client {
  #root;
  #key;
  #patience;
  #hasAnswered = false;

  /** @param {ConstructorParameters<typeof Api.Client>} given */
  constructor(...given) {
    const [url, { key, patience } = {}] = given;
    this.#root = new URL(`${String(url).replace(/\/+$/, "")}/v1/`, globalThis.location?.href);
    if (!/^https?:$/.test(this.#root.protocol)) throw new TypeError(`${url} is no HTTP address.`);
    this.#key = key;
    this.#patience = patience;
  }

  /** @type {Api.Client["solve"]} */
  async solve(request, { onStatus, onSweep, onStage, onProgress, ...options } = {}) {
    const { signal } = options;
    /** @type {Record<string, ((data: any) => void) | undefined>} */
    const listeners = { status: onStatus, sweep: onSweep, stage: onStage, progress: onProgress };
    const { id } = await this.#submitWithGrace(request, options);
    try {
      for await (const { name, data } of this.events(id, options)) {
        if (name === "result") return /** @type {never} */ (data);
        if (name === "error") throw new Refusal(data);
        listeners[name]?.(data);
      }
      return unreachable();
    } catch (error) {
      // A job that is only out of reach may still be wanted.
      if (error instanceof Refusal && !signal?.aborted) throw error;
      await this.cancel(id, { signal: AbortSignal.timeout(1000 * GRACE) }).catch(() => {});
      throw error;
    }
  }

  /**
   * A job that is on its way may yet be stored, and only the answer says which one to cancel.
   * @param {Api.JobRequest} request
   * @param {Api.CallOptions} options
   */
  async #submitWithGrace(request, { signal, onRetry, patience }) {
    const upload = new AbortController();
    let timer;
    const forget = whenAborted(signal, () => {
      timer = setTimeout(() => upload.abort(signal?.reason), 1000 * GRACE);
    });
    const headers = { "Idempotency-Key": newIdempotencyKey() };
    try {
      const call = { method: "POST", headers, body: bodyOf(request), signal: upload.signal };
      const attempt = () => this.#send("jobs", call).then(readJson);
      return /** @type {Api.Job} */ (await this.#retry(attempt, { signal, onRetry, patience }));
    } finally {
      forget();
      clearTimeout(timer);
    }
  }

  /** @type {Api.Client["submit"]} */
  async submit(request, { idempotencyKey = newIdempotencyKey(), ...options } = {}) {
    const headers = { "Idempotency-Key": idempotencyKey };
    return this.#call("jobs", { ...options, method: "POST", headers, body: bodyOf(request) });
  }

  /** @type {Api.Client["events"]} */
  async *events(id, { after = 0, select, vectors, onOpen, ...options } = {}) {
    for (let pause = this.#pauses(options); ;) {
      const connection = new AbortController();
      const hangUp = () => connection.abort();
      const forget = whenAborted(options.signal, hangUp);
      let watchdog = setTimeout(hangUp, 1000 * LONGEST_SILENCE);
      const heard = () => {
        clearTimeout(watchdog);
        watchdog = setTimeout(hangUp, 1000 * LONGEST_SILENCE);
        pause = this.#pauses(options);
      };
      try {
        const query = { select, vectors, last_event_id: after || undefined };
        const call = { query, signal: connection.signal };
        const response = await this.#send(`${pathOf(id)}/events`, call);
        if (response.status === 204) return;
        onOpen?.();
        for await (const event of eventsOf(linesOf(response, heard))) {
          options.signal?.throwIfAborted();
          after = event.id;
          yield event;
          if (event.name === "result" || event.name === "error") return;
        }
        unreachable();
      } catch (error) {
        await pause(error);
      } finally {
        clearTimeout(watchdog);
        forget();
        hangUp();
      }
    }
  }

  /** @type {Api.Client["job"]} */
  job(id, options) {
    return this.#call(pathOf(id), options);
  }

  /** @type {Api.Client["jobs"]} */
  jobs({ limit, cursor, status, ...options } = {}) {
    return this.#call("jobs", { ...options, query: { limit, cursor, status } });
  }

  /** @type {Api.Client["result"]} */
  result(id, { select, vectors, ...options } = {}) {
    return this.#call(`${pathOf(id)}/result`, { ...options, query: { select, vectors } });
  }

  /** @type {Api.Client["download"]} */
  download(id, name, { select, vectors, ...options } = {}) {
    const call = { ...options, query: { select, vectors } };
    const read = (/** @type {Response} */ response) => response.blob().catch(unreachable);
    return this.#call(`${pathOf(id)}/${encodeURIComponent(name)}`, call, read);
  }

  /** @type {Api.Client["cancel"]} */
  cancel(id, options) {
    return this.#call(`${pathOf(id)}/cancel`, { ...options, method: "POST" });
  }

  /** @type {Api.Client["delete"]} */
  delete(id, options) {
    return this.#call(pathOf(id), { ...options, method: "DELETE" }, async () => {});
  }

  /** @type {Api.Client["strategies"]} */
  strategies(options) {
    return this.#call("strategies", options);
  }

  /** @type {Api.Client["analyze"]} */
  async analyze(question, options) {
    return this.#call("strategies/analyze", { ...options, method: "POST", body: toJson(question) });
  }

  /** @type {Api.Client["compare"]} */
  async compare(question, options) {
    return this.#call("strategies/compare", { ...options, method: "POST", body: toJson(question) });
  }

  /**
   * @param {string} path
   * @param {Call} [call]
   */
  #call(path, call = {}, read = readJson) {
    return this.#retry(() => this.#send(path, call).then(read), call);
  }

  /**
   * @param {() => Promise<any>} attempt
   * @param {Api.CallOptions} options
   */
  async #retry(attempt, options) {
    for (const pause = this.#pauses(options); ;)
      try {
        return await attempt();
      } catch (error) {
        await pause(error);
      }
  }

  /**
   * The function that it returns waits longer after each fault in a row, or throws the fault on.
   * @param {Api.CallOptions} options
   */
  #pauses({ signal, onRetry, patience = this.#patience }) {
    let [next, began] = [FIRST_PAUSE, 0];
    return async (/** @type {unknown} */ error) => {
      signal?.throwIfAborted();
      if (!(error instanceof Refusal && error.mayPass)) throw error;
      began ||= Date.now();
      // The jitter keeps clients that failed together from returning together.
      const seconds = error.retryAfter + next * (1 - Math.random() / 2);
      const limit = patience ?? (this.#hasAnswered ? PATIENCE : PATIENCE_WITH_A_STRANGER);
      if ((Date.now() - began) / 1000 + seconds > limit) throw error;
      onRetry?.(error);
      await sleep(seconds, signal);
      next = Math.min(2 * next, LONGEST_PAUSE);
    };
  }

  /**
   * One attempt.
   * @param {string} path
   * @param {Call} call
   */
  async #send(path, { query = {}, method, body, signal, ...call }) {
    const url = new URL(path, this.#root);
    for (const [name, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(name, String(value));
    url.search = url.search.replaceAll("%2C", ",");
    const headers = new Headers(call.headers);
    if (this.#key) headers.set("Authorization", `Bearer ${this.#key}`);
    const response = await fetch(url, { method, body, signal, headers }).catch(unreachable);
    this.#hasAnswered = true;
    if (!response.ok) throw await refusalOf(response);
    return response;
  }
}
