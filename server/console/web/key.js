// Asks for an API key when the daemon wants one.
import { access, asRefusal, listJobs } from "./api.js";
import { byId, setText } from "./dom.js";
import { secrets } from "./memory.js";

/** @param {string} key Returns what is wrong with it, if anything. */
async function tryKey(key) {
  if (!/^[ -~]+$/.test(key)) return "Enter the key, which is plain ASCII text.";
  secrets.set("key", key);
  try {
    await listJobs(1);
    return "";
  } catch (error) {
    secrets.set("key", "");
    return asRefusal(error).message;
  }
}

/** @param {() => void} accepted */
export function startKeyDialog(accepted) {
  const dialog = byId("key-dialog", HTMLDialogElement);
  const input = byId("key", HTMLInputElement);
  const opener = byId("key-open");
  const open = () => {
    if (dialog.open) return;
    opener.hidden = false;
    byId("key-forget").hidden = !secrets.get("key");
    dialog.showModal();
  };
  opener.hidden = !secrets.get("key");
  opener.onclick = open;
  access.addEventListener("unauthorized", open);

  byId("key-forget").onclick = () => {
    secrets.set("key", "");
    sessionStorage.clear();
    location.reload();
  };
  byId("key-form").onsubmit = async (event) => {
    event.preventDefault();
    const fault = await tryKey(input.value.trim());
    setText("key-error", fault);
    if (fault) return;
    input.value = "";
    dialog.close();
    accepted();
  };
}
