// The form: what it holds, and the request that it stands for.
import { asRefusal, listStrategies } from "./api.js";
import { byId, element, refill, setText } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { clearFaults, showFault, showRefusal } from "./faults.js";
import { drafts } from "./memory.js";
import { SourceField } from "./source.js";

const MATRIX_HINT = byId("matrix-hint").textContent ?? "";

/**
 * What is not a number stays text, for the daemon to refuse by name.
 * @param {string} text
 */
const numberOrText = (text) => (/^\d{1,15}$/.test(text) ? Number(text) : text);

/** @param {string} text Such as "1-2 1-3 2-3", or the same in JSON. */
function readPairs(text) {
  const blocks = (text.match(/[^\s,;()[\]-]+/g) ?? []).map(numberOrText);
  return blocks.flatMap((_, k) => (k % 2 ? [] : [blocks.slice(k, k + 2)]));
}

export class RequestForm {
  #form = byId("request", HTMLFormElement);
  #matrix = new SourceField("matrix", (replaced) => this.#matrixChanged(replaced));
  #b = new SourceField("b", () => this.#changed());
  #strategy = byId("strategy", HTMLSelectElement);
  /** @type {StrategyEntry[]} */
  #strategies = [];
  /** @type {import("./examples.js").Example | undefined} The one that filled in the form. */
  #example;
  #orderingChanged;

  /** @param {() => void} orderingChanged Called when the user changes the blocks or their order. */
  constructor(orderingChanged) {
    this.#orderingChanged = orderingChanged;
    this.#matrix.acceptDrops(document.documentElement);
    this.#b.acceptDrops(byId("b-source"));
    this.#form.oninput = () => this.#changed();
    for (const select of this.#form.querySelectorAll("select"))
      select.onchange = () => this.#changed();
    for (const id of ["partition", "strategy", "seed", "pairs"])
      byId(id).addEventListener("change", orderingChanged);
    this.#form.onkeydown = (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        this.#form.requestSubmit();
      }
    };

    const chips = EXAMPLES.map((example) => {
      const onclick = () => this.#load(example).catch((error) => showRefusal(asRefusal(error)));
      return element("button", { type: "button", title: example.about, onclick }, example.label);
    });
    refill("examples", chips);
    const draft = drafts.get("form");
    if (draft) this.#fill(draft.matrix, draft.b, draft.fields);
  }

  async loadStrategies() {
    if (this.#strategies.length) return;
    this.#strategies = (await listStrategies()).strategies;
    this.#strategy.options[0].after(...this.#strategies.map(({ name }) => new Option(name)));
    this.#strategy.value = drafts.get("form")?.fields.strategy ?? "";
    this.#explainStrategy();
  }

  get matrix() {
    return this.#matrix.value;
  }

  /** The job's fields, as text. Those left blank take the daemon's defaults. */
  get options() {
    const { partition = "", strategy, seed, pairs = "", ...options } = this.#fields;
    const orders = partition.match(/[^\s,;[\]]+/g) ?? [];
    if (orders.length) options[orders.length > 1 ? "partition" : "block_size"] = orders.join(",");
    if (strategy === "explicit") options.strategy = JSON.stringify({ pairs: readPairs(pairs) });
    else if (seed && this.#chosenStrategy?.seeded)
      options.strategy = JSON.stringify({ name: strategy, seed: numberOrText(seed) });
    else if (strategy) options.strategy = strategy;
    return options;
  }

  /** @returns {Submission | undefined} */
  read() {
    clearFaults();
    const matrix = this.#matrix.value;
    if (matrix) return { matrix, b: this.#b.value, options: this.options };
    showFault("matrix", "Paste a matrix, drop a file here, or pick an example above.");
  }

  get #inputs() {
    const inputs = this.#form.querySelectorAll("[name]");
    return /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...inputs]);
  }

  /** @returns {Record<string, string>} */
  get #fields() {
    const filled = this.#inputs.filter(({ value }) => value.trim());
    return Object.fromEntries(filled.map(({ name, value }) => [name, value.trim()]));
  }

  get #chosenStrategy() {
    return this.#strategies.find(({ name }) => name === this.#strategy.value);
  }

  #explainStrategy() {
    setText("strategy-hint", this.#chosenStrategy?.description ?? "");
    byId("seed-field").hidden = !this.#chosenStrategy?.seeded;
    byId("pairs-field").hidden = this.#strategy.value !== "explicit";
  }

  #markExample() {
    const shown = EXAMPLES.find(({ name }) => name === this.#matrix.value?.name);
    for (const [k, chip] of [...byId("examples").children].entries())
      chip.ariaPressed = String(EXAMPLES[k] === shown);
    setText("matrix-hint", shown?.about ?? MATRIX_HINT);
  }

  /** @param {boolean} replaced What an example has set does not go with another matrix. */
  #matrixChanged(replaced) {
    if (replaced && this.#example) {
      const { name, fields } = this.#example;
      if (this.#b.value?.name === name) this.#b.set(undefined);
      for (const input of this.#inputs) if (input.value === fields?.[input.name]) input.value = "";
      this.#example = undefined;
    }
    this.#markExample();
    this.#changed();
  }

  #changed() {
    clearFaults();
    this.#explainStrategy();
    drafts.set("form", { matrix: this.#matrix.value, b: this.#b.value, fields: this.#fields });
  }

  /**
   * @param {Source | undefined} matrix
   * @param {Source | undefined} b
   * @param {Record<string, string>} fields
   */
  #fill(matrix, b, fields) {
    this.#example = EXAMPLES.find(({ name }) => name === matrix?.name);
    this.#matrix.set(matrix);
    this.#b.set(b);
    for (const input of this.#inputs) input.value = fields[input.name] ?? "";
    const more = byId("more", HTMLDetailsElement);
    more.open = Boolean(b) || this.#inputs.some((input) => input.value && more.contains(input));
    this.#markExample();
  }

  /** @param {import("./examples.js").Example} example */
  async #load({ name, matrix, b, fields = {} }) {
    this.#fill({ name, text: await matrix() }, b && { name, text: await b() }, fields);
    this.#changed();
    this.#orderingChanged();
  }
}
