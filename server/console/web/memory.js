// What the browser remembers. Storage may be full or forbidden, and the console works without it.

const MOST_KEPT_CHARACTERS = 100_000;

/**
 * After a reload, only the name is left of a file or a long text.
 * @param {string} name
 * @param {unknown} value
 */
function abridge(name, value) {
  const long = name === "text" && String(value).length > MOST_KEPT_CHARACTERS;
  return long || value instanceof File ? undefined : value;
}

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
    this.entries = new Map(newest);
    try {
      window[this.storage].setItem(this.name, JSON.stringify(newest, abridge));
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
