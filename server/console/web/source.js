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

/** @param {File} file */
export const sourceOf = (file) => ({ name: file.name, file });

/** @param {File} file Whether its name is one that mass matrices go by. */
export const seemsMass = ({ name }) => /mass|\.mas$|(^|[^a-z])m\d*\.|^bcsstm/i.test(name);

export class SourceField {
  /** @type {Source | undefined} A new object after every change. */
  value;
  #id;
  #area;
  #changed;
  #takeSeveral;

  /**
   * @param {string} id Of the text area. The other parts have ids that start with it.
   * @param {(replaced: boolean) => void} changed Called when the user edits or replaces it.
   * @param {(files: File[]) => void} takeSeveral Called when more than one file arrives at once.
   */
  constructor(id, changed, takeSeveral) {
    this.#takeSeveral = takeSeveral;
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
      const files = event.clipboardData?.files;
      if (text ? text.length <= MOST_SHOWN_CHARACTERS : !files?.length) return;
      event.preventDefault();
      if (text) this.#take({ name: UNNAMED, text });
      else this.#takeFiles(files);
    };

    const picker = byId(`${id}-file`, HTMLInputElement);
    byId(`${id}-choose`).onclick = () => picker.click();
    picker.onchange = () => {
      this.#takeFiles(picker.files);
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
      if (event.type === "drop") this.#takeFiles(event.dataTransfer.files);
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

  /** @param {FileList | null | undefined} list */
  #takeFiles(list) {
    const files = [...(list ?? [])];
    if (files.length > 1) this.#takeSeveral(files);
    else if (files.length) this.#take(sourceOf(files[0]));
  }
}
