// Solves from a web page. Start the daemon with --cors-origin and the page's origin.

/**
 * @param {string} url Of the daemon.
 * @param {object} request A job, such as {matrix: [[2, 1], [1, 2]]}.
 * @param {(sweep: {sweep: number, off_norm: number}) => void} onSweep
 * @param {string} [key]
 * @returns {Promise<{eigenvalues: number[], error_bounds: number[], eigenvectors: number[][]}>}
 */
export async function solve(url, request, onSweep, key) {
  const response = await fetch(`${url}/v1/jobs`, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) },
    body: JSON.stringify(request),
  });
  const job = await response.json();
  if (!response.ok) throw new Error(job.detail);

  // events_url holds a token in place of the key, which an EventSource cannot send.
  const events = new EventSource(url + job.events_url);
  return new Promise((resolve, reject) => {
    events.addEventListener("sweep", ({ data }) => onSweep(JSON.parse(data)));
    events.addEventListener("result", ({ data }) => resolve(JSON.parse(data)));
    events.addEventListener("error", (event) => {
      // The job's own error has data. After a broken connection the browser reconnects by itself.
      if (event instanceof MessageEvent) reject(new Error(JSON.parse(event.data).detail));
      else if (events.readyState === EventSource.CLOSED) reject(new Error("The job is gone."));
    });
  }).finally(() => events.close());
}
