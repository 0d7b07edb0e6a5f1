// Copying a job's link or command.
import { fetchCommand, isInline, submitCommand } from "./curl.js";
import { byId, setText } from "./dom.js";
import { submissions } from "./memory.js";

/**
 * Shows the text too, since a page that is served over plain HTTP may have no clipboard.
 * @param {string} title
 * @param {string} note
 * @param {string} text
 */
async function offer(title, note, text) {
  const area = byId("copy-text", HTMLTextAreaElement);
  area.value = text;
  area.rows = Math.min(text.split("\n").length + 1, 14);
  let outcome = "Copied.";
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    outcome = "Press Ctrl+C or ⌘C to copy it.";
  }
  setText("copy-title", title);
  setText("copy-note", `${outcome} ${note}`);
  byId("copy-dialog", HTMLDialogElement).showModal();
  area.setSelectionRange(0, text.length, "backward");
  area.scrollTo(0, 0);
}

/** @param {Job} job */
export function copyLink({ token }) {
  const who = token ? "for those who have the same key" : "for anyone who can reach the daemon";
  return offer("Link", `It works ${who}, until the job expires.`, location.href);
}

/** @param {Job} job */
export function copyCommand({ id, token }) {
  const submission = submissions.get(id);
  const keyed = Boolean(token);
  const notes = [
    submission
      ? "It submits this job again and waits for the result."
      : "This tab did not submit the job, so the command fetches its result.",
    submission && [submission.matrix, submission.b].some((source) => source && !isInline(source))
      ? "Run it in a folder that has the matrix in the file that it names."
      : "",
    keyed ? "Set JACOBID_KEY to your key first." : "",
  ];
  const command = submission ? submitCommand(submission, keyed) : fetchCommand(id, keyed);
  return offer("As a curl command", notes.filter(Boolean).join(" "), command);
}
