// The form: what it holds, and the request that it stands for.
import { asRefusal, listStrategies } from "./api.js";
import { offerRivals } from "./comparison.js";
import { byId, element, refill, setText } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { clearFaults, showFault, showRefusal } from "./faults.js";
import { GOALS, plannedEquation } from "./goals.js";
import { drafts } from "./memory.js";
import { seemsMass, SourceField, sourceOf } from "./source.js";
import { forgetVariable, showVariables, swapVariables } from "./variables.js";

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
  #matrix = new SourceField(
    "matrix",
    (replaced) => this.#matrixChanged(replaced),
    (files) => this.#takePair(files),
  );
  #b = new SourceField(
    "b",
    (replaced) => this.#bChanged(replaced),
    (files) => this.#takePair(files),
  );
  #goal = byId("goal", HTMLSelectElement);
  #strategy = byId("strategy", HTMLSelectElement);
  /** @type {StrategyEntry[]} */
  #strategies = [];
  /** @type {import("./examples.js").Example | undefined} The one that filled in the form. */
  #example;
  #edited;
  #orderingChanged;

  /**
   * @param {() => void} edited Called after any change by the user.
   * @param {() => void} orderingChanged Called when the user changes the blocks or their order.
   */
  constructor(edited, orderingChanged) {
    this.#edited = edited;
    this.#orderingChanged = orderingChanged;
    this.#goal.append(...Object.entries(GOALS).map(([name, { label }]) => new Option(label, name)));
    byId("swap").onclick = () => this.#swap();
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
    this.#describe();
  }

  async loadStrategies() {
    if (this.#strategies.length) return;
    this.#strategies = (await listStrategies()).strategies;
    this.#strategy.options[0].after(...this.#strategies.map(({ name }) => new Option(name)));
    this.#strategy.value = drafts.get("form")?.fields.strategy ?? "";
    offerRivals(this.#strategies);
    this.#describe();
  }

  get goal() {
    return GOALS[this.#goal.value];
  }

  get matrix() {
    return this.#matrix.value;
  }

  /** B counts only while it can be seen. */
  get b() {
    return this.goal.b ? this.#b.value : undefined;
  }

  /** The job's fields, as text. Those left blank take the daemon's defaults. */
  get options() {
    const { goal: _, partition = "", strategy, seed, pairs = "", ...typed } = this.#fields;
    const options = { ...this.goal.fields, ...typed };
    if (!this.goal.b) delete options.b_variable;
    if (/^\d+$/.test(options.select ?? "")) options.select = `1,${options.select}`;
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
    if (matrix) return { matrix, b: this.b, options: this.options };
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

  /** Brings every label, hint and the equation in line with what the form holds. */
  #describe() {
    const { goal, matrix, b, options } = this;
    setText("matrix-label", goal.a);
    setText("b-label", goal.b ?? "");
    byId("b-source").hidden = byId("b_variable-field").hidden = !goal.b;
    byId("swap").hidden = !b && !options.b_variable;
    setText("equation", plannedEquation({ matrix, b, options }));
    this.#markExample();
    showVariables([matrix, b]);
    for (const fold of this.#form.querySelectorAll("details")) {
      const set = this.#inputs.filter((input) => input.value && fold.contains(input)).length;
      setText(`${fold.id}-count`, set ? `${set} set` : "");
    }
    setText("strategy-hint", this.#chosenStrategy?.description ?? "");
    byId("seed-field").hidden = !this.#chosenStrategy?.seeded;
    byId("pairs-field").hidden = this.#strategy.value !== "explicit";
  }

  #markExample() {
    const shown = EXAMPLES.find(({ name }) => name === this.#matrix.value?.name);
    for (const [k, chip] of [...byId("examples").children].entries())
      chip.ariaPressed = String(EXAMPLES[k] === shown);
    setText("matrix-hint", shown?.about ?? this.goal.hint ?? MATRIX_HINT);
  }

  /** @param {boolean} replaced What an example has set does not go with another matrix. */
  #matrixChanged(replaced) {
    if (replaced) forgetVariable("variable");
    if (replaced && !this.#b.value) forgetVariable("b_variable");
    if (replaced && this.#example) {
      const { b, fields } = this.#example;
      if (b && this.#b.value?.name === b.name) this.#b.set(undefined);
      for (const input of this.#inputs) if (input.value === fields?.[input.name]) input.value = "";
      this.#example = undefined;
    }
    this.#changed();
  }

  /** @param {boolean} replaced */
  #bChanged(replaced) {
    if (replaced) forgetVariable("b_variable");
    this.#changed();
  }

  /** @param {File[]} files Two are A and B. They come in no useful order, so their names decide. */
  #takePair(files) {
    if (files.length > 2)
      return showFault(
        "matrix",
        `A job takes one file, or two for A and B, but not ${files.length}.`,
      );
    const [a, b] = files.sort(
      (one, other) => +seemsMass(one) - +seemsMass(other) || one.name.localeCompare(other.name),
    );
    if (seemsMass(b) && this.#goal.value !== "skew") this.#goal.value = "frequencies";
    else if (!this.goal.b) this.#goal.value = "eigenvalues";
    this.#matrix.set(sourceOf(a));
    this.#b.set(sourceOf(b));
    forgetVariable("b_variable");
    this.#matrixChanged(true);
  }

  #swap() {
    const [a, b] = [this.#matrix.value, this.#b.value];
    if (b) {
      this.#matrix.set(b);
      this.#b.set(a);
    }
    swapVariables();
    this.#changed();
  }

  #changed() {
    clearFaults();
    this.#describe();
    this.#edited();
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
    for (const field of ["variable", "b_variable"]) forgetVariable(field);
    for (const input of this.#inputs) input.value = fields[input.name] ?? "";
    this.#goal.value ||= "eigenvalues";
    for (const fold of this.#form.querySelectorAll("details"))
      fold.open = this.#inputs.some((input) => input.value && fold.contains(input));
  }

  /** @param {import("./examples.js").Example} example */
  async #load({ name, matrix, b, goal = "", fields }) {
    const a = { name, text: await matrix() };
    this.#fill(a, b && { name: b.name, text: await b.text() }, { ...fields, goal });
    this.#changed();
    this.#orderingChanged();
  }
}
