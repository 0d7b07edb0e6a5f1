// Copying a job's link or command.
import { byId, setText } from "./dom.js";
import { submissions } from "./memory.js";
import { pythonProgram } from "./python.js";
import { curlCommand, fetchCommand, isInline, terminalCommand } from "./shell.js";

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

/**
 * @param {Job} job
 * @param {string} fragment
 */
export function copyLink({ token }, fragment) {
  const who = token ? "for those who have the same key" : "for anyone who can reach the daemon";
  const { href } = new URL(fragment, location.href);
  return offer("Link", `It works ${who}, until the job expires.`, href);
}

/**
 * @param {Job} job
 * @param {"curl" | "python" | "terminal"} language
 * @param {string} view
 */
export function copyCommand({ id, token }, language, view) {
  const submission = submissions.get(id);
  const keyed = Boolean(token) && language !== "terminal";
  const key = keyed ? " Set JACOBID_KEY to your key first." : "";
  if (!submission) {
    const note = `This tab did not submit the job, so the command fetches its result.${key}`;
    return offer("As a curl command", note, fetchCommand(id, keyed));
  }
  const named = [submission.matrix, submission.b].some((source) => source && !isInline(source));
  const needs = (named ? " Run it in the folder of the files that it names." : "") + key;
  if (language === "python") {
    const note = `It needs the package jacobid, from api/clients/python.${needs}`;
    return offer("As a Python program", note, pythonProgram(submission, view, keyed));
  }
  if (language === "terminal") {
    const note = `It needs the program jacobid, and no daemon.${needs}`;
    return offer("As a terminal command", note, terminalCommand(submission, view));
  }
  const note = `It submits this job again and waits for the result.${needs}`;
  return offer("As a curl command", note, curlCommand(submission, keyed));
}
