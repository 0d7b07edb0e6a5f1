// Calls to the daemon. Paths are relative, so the console also works under a proxy's prefix.
import { secrets } from "./memory.js";

/** A problem document, or a failure to get any answer, which has the status 0. */
export class Refusal extends Error {
  /** @param {Problem} problem */
  constructor({ status, code, detail }) {
    super(detail);
    this.status = status;
    this.code = code;
  }

  get mayPass() {
    return this.status === 0 || this.status === 429 || this.status >= 502;
  }
}

/**
 * Anything else is a fault of the console, and is thrown on.
 * @param {unknown} error
 */
export function asRefusal(error) {
  if (error instanceof Refusal) return error;
  throw error;
}

/** Sends "unauthorized" when the daemon asks for a key. */
export const access = new EventTarget();

/**
 * @param {string} path
 * @param {Record<string, string | undefined>} [query]
 */
export function urlOf(path, query = {}) {
  const url = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
  return url.href;
}

/** @returns {never} */
function unreachable() {
  const detail = "The daemon does not answer. Check that it is running.";
  throw new Refusal({ status: 0, code: "unreachable", detail });
}

/**
 * @param {string} url
 * @param {RequestInit} [options]
 */
async function send(url, options) {
  const key = secrets.get("key");
  const headers = new Headers(key ? { Authorization: `Bearer ${key}` } : {});
  const response = await fetch(url, { ...options, headers }).catch(unreachable);
  const text = await response.text().catch(unreachable);
  const { ok, status } = response;
  if (ok) return text;
  if (status === 401) access.dispatchEvent(new Event("unauthorized"));
  if (response.headers.get("Content-Type") === "application/problem+json")
    throw new Refusal(JSON.parse(text));
  throw new Refusal({ status, code: "proxy", detail: `A proxy answered with status ${status}.` });
}

/**
 * @param {string} url
 * @param {RequestInit} [options]
 */
const call = async (url, options) => JSON.parse(await send(url, options));

/** @param {string} name */
export const readExample = (name) => send(`console/${name}`);

/** @returns {Promise<{strategies: StrategyEntry[], default: string}>} */
export const listStrategies = () => call("v1/strategies");

/**
 * @param {number} blocks
 * @param {Strategy} strategy
 * @returns {Promise<Analysis>}
 */
export const analyze = (blocks, strategy) =>
  call("v1/strategies/analyze", { method: "POST", body: JSON.stringify({ blocks, strategy }) });

/**
 * @param {number} limit
 * @returns {Promise<{jobs: Job[], next: string | null}>}
 */
export const listJobs = (limit) => call(`v1/jobs?limit=${limit}`);

/**
 * @param {string} id
 * @returns {Promise<Job>}
 */
export const readJob = (id) => call(`v1/jobs/${id}`);

/**
 * @param {string} id
 * @returns {Promise<Job>}
 */
export const cancelJob = (id) => call(`v1/jobs/${id}/cancel`, { method: "POST" });

/** @param {string} id */
export const deleteJob = (id) => send(`v1/jobs/${id}`, { method: "DELETE" });

/**
 * @param {string} id
 * @param {number} k
 * @returns {Promise<Result>}
 */
export const readEigenpair = (id, k) => call(`v1/jobs/${id}/result?select=${k},${k}`);

/**
 * The page never parses a matrix: the daemon recognizes each format.
 * @param {Submission} submission
 * @param {AbortSignal} signal
 * @returns {Promise<Job>}
 */
export function submitJob({ matrix, b, options }, signal) {
  const body = new FormData();
  for (const [name, value] of Object.entries(options)) body.append(name, value);
  for (const [name, source] of Object.entries({ matrix, b }))
    if (source) body.append(name, source.file ?? new Blob([source.text ?? ""]), name);
  return call("v1/jobs", { method: "POST", body, signal });
}
