// What the browser remembers. Storage may be full or forbidden, and the console works without it.

/** @template T */
class Shelf {
  /**
   * @param {"localStorage" | "sessionStorage"} storage
   * @param {string} name
   * @param {number} capacity Beyond it, the oldest entries are dropped.
   */
  constructor(storage, name, capacity) {
    this.storage = storage;
    this.name = `jacobid.${name}`;
    this.capacity = capacity;
    /** @type {Map<string, T>} */
    this.entries = new Map();
    this.#load();
    addEventListener("storage", () => this.#load());
  }

  #load() {
    try {
      const stored = JSON.parse(window[this.storage].getItem(this.name) ?? "[]");
      this.entries = new Map([...this.entries, ...stored]);
    } catch {
      // Start empty.
    }
  }

  /** @param {string} key */
  get(key) {
    return this.entries.get(key);
  }

  /**
   * @param {string} key
   * @param {T} value
   */
  set(key, value) {
    const newest = [...this.entries.set(key, value)].slice(-this.capacity);
    try {
      window[this.storage].setItem(this.name, JSON.stringify(newest));
    } catch {
      // It lasts until the page is left.
    }
  }
}

/** @type {Shelf<string>} */
export const preferences = new Shelf("localStorage", "preferences", 10);

/** @type {Shelf<Caption>} */
export const captions = new Shelf("localStorage", "captions", 200);

// Keys and matrices are gone when the tab closes.

/** @type {Shelf<string>} */
export const secrets = new Shelf("sessionStorage", "secrets", 1);

/** @type {Shelf<Submission>} */
export const submissions = new Shelf("sessionStorage", "submissions", 12);

/** @type {Shelf<{matrix?: Source, b?: Source, fields: Record<string, string>}>} */
export const drafts = new Shelf("sessionStorage", "drafts", 1);

const MOST_KEPT_CHARACTERS = 100_000;

/**
 * A file is remembered by its name alone, and so is a long text.
 * @param {Source} source
 * @returns {Source}
 */
export function storable({ name, text }) {
  return text && text.length <= MOST_KEPT_CHARACTERS ? { name, text } : { name };
}
