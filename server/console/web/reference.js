// The page /reference: the daemon's own OpenAPI description, laid out for reading.
import { byId, element, refill, setText } from "./dom.js";
import { capital, count } from "./format.js";
import { code, describe, fieldList, paragraph } from "./schema.js";
import { startTheme } from "./theme.js";

/** @typedef {import("./schema.js").Spec} Spec */
/** @typedef {{title: string, about: string, cards: HTMLElement[]}} Chapter */

/** @type {Spec} */
const spec = await fetch("openapi.json")
  .then((response) => response.json())
  .catch(() => ({}));

/**
 * @param {Spec} part
 * @returns {Spec}
 */
function resolved(part) {
  /** @type {string[] | undefined} */
  const path = part.$ref?.split("/").slice(1);
  return path ? { ...path.reduce((parent, name) => parent[name], spec), ...part } : part;
}

/**
 * @param {Spec | undefined} map
 * @returns {[string, Spec][]}
 */
const entriesOf = (map) => Object.entries(map ?? {}).map(([name, part]) => [name, resolved(part)]);

/**
 * @param {string} summary
 * @param {(Node | string)[]} children
 */
const fold = (summary, ...children) =>
  element("details", {}, element("summary", {}, summary), ...children);

/** @param {Spec} media */
function examplesOf({ example, examples }) {
  const named = entriesOf(examples).map(([name, { value }]) => [`Example: ${name}`, value]);
  return (example === undefined ? named : [["Example", example]]).map(([title, value]) => {
    const text = typeof value === "string" ? value : JSON.stringify(value, null, 2);
    // A list of numbers reads better on one line.
    const compact = text.replace(/\[\n[-+\d.e,\s]*\]/g, (list) => list.replace(/\s+/g, ""));
    return fold(title, element("pre", { tabIndex: 0 }, compact));
  });
}

/** @param {Spec | undefined} content */
const bodiesOf = (content) =>
  entriesOf(content).map(([name, media]) => {
    return { name, body: [...describe(media.schema ?? {}), ...examplesOf(media)] };
  });

/** @param {[string, Spec]} entry */
function responseOf([name, { description, content, headers }]) {
  const named = entriesOf(headers).map(([header, about]) => {
    return { name: header, remark: "header", body: paragraph(about.description) };
  });
  const parts = [...bodiesOf(content), ...named];
  const details = parts.length ? [fold("Body and headers", fieldList(parts))] : [];
  return { name, body: [...paragraph(description), ...details] };
}

/** @param {Spec} parameter */
function parameterOf({ name, in: place, required, description, schema }) {
  const remark = required ? `${place}, required` : place;
  return { name, remark, body: describe({ ...schema, description }) };
}

/**
 * @param {string} title
 * @param {Parameters<typeof fieldList>[0]} fields
 */
const part = (title, fields) =>
  fields.length ? [element("h4", {}, title), fieldList(fields)] : [];

/**
 * @param {string} id
 * @param {string} title
 * @param {(Node | string)[]} children
 */
const card = (id, title, ...children) =>
  element("article", { id, className: "card" }, element("h3", {}, title), ...children);

/** @param {Spec} operation */
function operationCard({ method, path, operationId, summary, parameters, ...operation }) {
  const verb = element("span", { className: "badge running" }, method.toUpperCase());
  return card(
    operationId,
    summary,
    element("p", { className: "route" }, verb, " ", code(path)),
    ...paragraph(operation.description),
    ...part("Parameters", parameters.map(resolved).map(parameterOf)),
    ...part("Request body", bodiesOf(operation.requestBody?.content)),
    ...part("Responses", entriesOf(operation.responses).map(responseOf)),
  );
}

/** @returns {Chapter[]} */
function chapters() {
  /** @type {Spec[]} */
  const operations = entriesOf(spec.paths).flatMap(([path, { parameters = [], ...methods }]) =>
    entriesOf(methods).map(([method, own]) => {
      return { ...own, method, path, parameters: [...parameters, ...(own.parameters ?? [])] };
    }),
  );
  const routes = spec.tags.map((/** @type {Spec} */ { name, description }) => {
    const cards = operations.filter(({ tags }) => tags.includes(name)).map(operationCard);
    return { title: capital(name), about: description, cards };
  });
  const schemas = Object.entries(spec.components.schemas);
  const cards = schemas.map(([name, schema]) => card(name, name, ...describe(schema)));
  return [
    ...routes,
    { title: "Objects", about: "What requests and responses are made of.", cards },
  ];
}

/**
 * @param {Chapter[]} all
 * @param {string} query
 */
function showMatches(all, query) {
  const words = query.toLowerCase().match(/\S+/g) ?? [];
  const matches = (/** @type {HTMLElement} */ { textContent }) =>
    words.every((word) => textContent?.toLowerCase().includes(word));
  const found = all
    .map((chapter) => ({ ...chapter, cards: chapter.cards.filter(matches) }))
    .filter(({ cards }) => cards.length);
  const sections = found.map(({ title, about, cards }) =>
    element("section", {}, element("h2", {}, title), ...paragraph(about), ...cards),
  );
  const links = found.flatMap(({ title, cards }) => [
    element("h2", {}, title),
    ...cards.map((one) => element("a", { href: `#${one.id}` }, one.firstChild?.textContent ?? "")),
  ]);
  refill("entries", sections);
  refill("contents", links);
  const total = found.flatMap(({ cards }) => cards).length;
  setText("found", words.length ? `Found in ${count(total, "place")}` : "");
}

function showReference() {
  const { version, summary, description } = spec.info;
  setText("title", `API reference, version ${version}`);
  setText("about", `${summary} ${description}`);
  const schemes = entriesOf(spec.components.securitySchemes).map(([name, scheme]) => {
    const remark = scheme.in ?? "Authorization: Bearer";
    return { name, remark, body: paragraph(scheme.description) };
  });
  refill("security", [...fieldList(schemes).children]);

  const all = chapters();
  const search = byId("search", HTMLInputElement);
  const showTarget = () => document.getElementById(location.hash.slice(1))?.scrollIntoView();
  search.oninput = () => showMatches(all, search.value);
  // A link may lead to an entry that the search has left out.
  addEventListener("hashchange", () => {
    if (document.getElementById(location.hash.slice(1))) return;
    showMatches(all, (search.value = ""));
    showTarget();
  });
  showMatches(all, search.value);
  showTarget();
}

startTheme(() => {});
const jobs = new URL("v1/jobs?wait=60", document.baseURI);
setText("first-call", `curl --data-binary '[[2,1],[1,2]]' '${jobs}'`);
if (spec.paths) showReference();
else setText("fault", "The description could not be fetched. Check that the daemon is running.");
