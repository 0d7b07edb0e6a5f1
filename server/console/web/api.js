// The console's calls, through the client in api/clients/javascript. Paths are relative, so the
// console also works under a proxy's prefix.
import { Client, Refusal } from "./jacobid.js";
import { secrets } from "./memory.js";

export { Refusal };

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

/** It has the present key. Unless a call says otherwise it does not retry, as someone is waiting. */
export const client = () => new Client(urlOf("."), { key: secrets.get("key"), patience: 0 });

/**
 * @param {unknown} error
 * @returns {never}
 */
function askForKey(error) {
  if (error instanceof Refusal && error.status === 401)
    access.dispatchEvent(new Event("unauthorized"));
  throw error;
}

/** @param {string} name */
export async function readExample(name) {
  try {
    const response = await fetch(`console/${name}`);
    if (response.ok) return await response.text();
  } catch {
    // Refused below.
  }
  const detail = "The example could not be fetched. Check that the daemon is running.";
  throw new Refusal({ status: 0, code: "unreachable", detail });
}

export const listStrategies = () => client().strategies().catch(askForKey);

/**
 * @param {number} blocks
 * @param {Strategy} strategy
 */
export const analyze = (blocks, strategy) =>
  client().analyze({ blocks, strategy }).catch(askForKey);

/** @param {number} limit */
export const listJobs = (limit) => client().jobs({ limit }).catch(askForKey);

/**
 * @param {string} id
 * @param {import("./jacobid.js").CallOptions} [options]
 */
export const readJob = (id, options) => client().job(id, options).catch(askForKey);

/** @param {string} id */
export const cancelJob = (id) => client().cancel(id).catch(askForKey);

/** @param {string} id */
export const deleteJob = (id) => client().delete(id).catch(askForKey);

/**
 * @param {string} id
 * @param {string} name
 * @param {[number, number]} select
 */
export const readArray = (id, name, select) =>
  client()
    .download(id, `${name}.npy`, { select })
    .then((file) => file.arrayBuffer(), askForKey);

/**
 * The page never parses a matrix: the daemon recognizes each format.
 * @param {Submission} submission
 * @param {AbortSignal} signal
 */
export function submitJob({ matrix, b, options }, signal) {
  const fileOf = (/** @type {Source} */ source) => source.file ?? source.text ?? "";
  const request = { ...options, matrix: fileOf(matrix), b: b && fileOf(b) };
  return client().submit(request, { signal }).catch(askForKey);
}
