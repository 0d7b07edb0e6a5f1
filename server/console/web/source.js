// A place to type, paste or drop a matrix.
import { byId, setText } from "./dom.js";
import { fileSize } from "./format.js";

// A text area becomes sluggish with more than this, so longer text is held beside it.
const MOST_SHOWN_CHARACTERS = 100_000;
const UNNAMED = "Pasted matrix";

/**
 * @param {Source | undefined} one
 * @param {Source | undefined} other
 */
export const isSameSource = (one, other) => one?.text === other?.text && one?.file === other?.file;

export class SourceField {
  /** @type {Source | undefined} A new object after every change. */
  value;
  #id;
  #area;
  #changed;

  /**
   * @param {string} id Of the text area. The other parts have ids that start with it.
   * @param {(replaced: boolean) => void} changed Called when the user edits or replaces it.
   */
  constructor(id, changed) {
    this.#id = id;
    this.#changed = changed;
    const area = (this.#area = byId(id, HTMLTextAreaElement));
    let allSelected = false;
    area.onbeforeinput = () => {
      allSelected = area.selectionEnd - area.selectionStart === area.value.length;
    };
    area.oninput = () => {
      this.value = area.value.trim() ? { name: UNNAMED, text: area.value } : undefined;
      changed(allSelected);
    };
    area.onpaste = (event) => {
      const text = event.clipboardData?.getData("text") ?? "";
      const file = event.clipboardData?.files[0];
      if (text ? text.length <= MOST_SHOWN_CHARACTERS : !file) return;
      event.preventDefault();
      this.#take(text ? { name: UNNAMED, text } : file && { name: file.name, file });
    };

    const picker = byId(`${id}-file`, HTMLInputElement);
    byId(`${id}-choose`).onclick = () => picker.click();
    picker.onchange = () => {
      this.#takeFile(picker.files?.[0]);
      picker.value = "";
    };
    byId(`${id}-remove`).onclick = () => {
      this.#take(undefined);
      area.focus();
    };
  }

  /** @param {HTMLElement} zone */
  acceptDrops(zone) {
    const { classList } = byId(`${this.#id}-source`);
    zone.ondragover = zone.ondrop = (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      classList.toggle("dropping", event.type === "dragover");
      if (event.type === "drop") this.#takeFile(event.dataTransfer.files[0]);
    };
    zone.ondragleave = () => classList.remove("dropping");
  }

  /** @param {Source | undefined} source */
  set(source) {
    const size = source?.file?.size ?? source?.text?.length ?? 0;
    const held = Boolean(source?.file) || size > MOST_SHOWN_CHARACTERS;
    this.value = held || size ? source : undefined;
    this.#area.value = held ? "" : (source?.text ?? "");
    this.#area.hidden = held;
    byId(`${this.#id}-held`).hidden = !held;
    setText(`${this.#id}-name`, held ? `${source?.name} · ${fileSize(size)}` : "");
  }

  /** @param {Source | undefined} source */
  #take(source) {
    this.set(source);
    this.#changed(true);
  }

  /** @param {File | undefined} file */
  #takeFile(file) {
    if (file) this.#take({ name: file.name, file });
  }
}
