// A JSON Schema in words. A named schema becomes a link to its own entry.
import { element } from "./dom.js";

/** @typedef {Record<string, any>} Spec Any part of the OpenAPI description. */
/** @typedef {(Node | string)[]} Phrase */

const LIMITS = {
  minimum: "at least #",
  exclusiveMinimum: "above #",
  maximum: "at most #",
  exclusiveMaximum: "below #",
  minItems: "# or more items",
  maxItems: "at most # items",
  minLength: "# or more characters",
  maxLength: "at most # characters",
  pattern: "matching #",
  format: "as #",
  default: "by default #",
};

/** @param {string} text */
export const code = (text) => element("code", {}, text);

/** @param {string | undefined} text */
export const paragraph = (text) => (text ? [element("p", {}, text)] : []);

/**
 * @param {Phrase[]} phrases
 * @param {string} word
 */
const joined = (phrases, word) => phrases.flatMap((phrase, k) => (k ? [word, ...phrase] : phrase));

/**
 * @param {Spec} schema
 * @returns {Phrase}
 */
function kindOf(schema) {
  const { $ref, items, type = [] } = schema;
  const name = $ref?.split("/").at(-1);
  if (name) return [element("a", { href: `#${name}` }, name)];
  const values = "const" in schema ? [schema.const] : schema.enum;
  if (values)
    return joined(
      values.map((/** @type {unknown} */ one) => [code(String(one))]),
      " or ",
    );
  const choices = schema.oneOf ?? schema.anyOf;
  if (choices && !schema.properties) return joined(choices.map(typeOf), " or ");
  const nouns = [type].flat().map((noun) => {
    return noun === "array" && items ? ["list of (", ...typeOf(items), ")"] : [noun];
  });
  return joined(nouns, " or ");
}

/**
 * Such as "integer, at least 1, by default 100".
 * @param {Spec} schema
 * @returns {Phrase}
 */
export function typeOf(schema) {
  const limits = Object.entries(LIMITS).flatMap(([key, words]) =>
    key in schema ? [[words.replace("#", () => String(schema[key]))]] : [],
  );
  return joined(
    [kindOf(schema), ...limits].filter((phrase) => phrase.length),
    ", ",
  );
}

/** @param {{name: string, remark?: string, body: Phrase}[]} fields */
export function fieldList(fields) {
  const rows = fields.map(({ name, remark = "", body }) => {
    const term = element("dt", {}, code(name), " ", element("span", { className: "hint" }, remark));
    return element("div", {}, term, element("dd", {}, ...body));
  });
  return element("dl", { className: "fields" }, ...rows);
}

/**
 * Its description, its type, and its fields or its described values.
 * @param {Spec} schema
 * @returns {Phrase}
 */
export function describe(schema) {
  const { description, properties, required = [], allOf = [] } = schema;
  /** @type {Spec[]} */
  const choices = schema.oneOf ?? schema.anyOf ?? [];
  const isDetailed = (/** @type {Spec} */ one) => one.description || one.properties;
  if (!properties && choices.some(isDetailed)) {
    const cases = choices.map(({ const: value, ...one }, k) => {
      return { name: value ?? (k ? "or" : "either"), body: describe(one) };
    });
    return [...paragraph(description), fieldList(cases)];
  }
  const fields = Object.entries(properties ?? schema.items?.properties ?? {}).map(
    ([name, field]) => {
      return { name, remark: required.includes(name) ? "required" : "", body: describe(field) };
    },
  );
  const inherited = allOf.flatMap((/** @type {Spec} */ base) => [
    ", with all fields of ",
    ...typeOf(base),
  ]);
  return [
    ...paragraph(description),
    element("p", { className: "hint" }, ...typeOf(schema), ...inherited),
    ...(fields.length ? [fieldList(fields)] : []),
  ];
}
