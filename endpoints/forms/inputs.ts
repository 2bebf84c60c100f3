// Which control suits a schema, and what the browser can check in it.

import { JSON_TEXT } from "../schemas/keywords.ts";
import type { Branch, Shape } from "../schemas/shape.ts";
import type { FormAttributes } from "./types.ts";

export type Choice = readonly [value: unknown, label: unknown];

const TYPES: Record<string, string | undefined> = {
  "email": "email",
  "uri": "url",
  "url": "url",
  "date": "date",
  "time": "time",
  "time-local": "time",
  "date-time": "datetime-local",
  "password": "password",
  "decimal": "number",
};
/** A longer list of boxes would fill the page. */
const MOST_BOXES = 20;

export function ownBranches(shape: Shape): Branch[] {
  return shape.branches.filter(({ kind }) => kind !== "null");
}

export function keywordsOf(shape: Shape): Record<string, unknown> {
  return (ownBranches(shape)[0] ?? shape.branches[0])?.keywords ?? {};
}

/** `first_name` and `firstName` as "First name". */
export function humanize(key: string): string {
  const words = key.replace(/(?<=.)_id$/, "").replace(/(?<=[a-z])(?=[A-Z])|_+/g, " ").trim();
  return words.charAt(0).toUpperCase() + words.slice(1).toLowerCase();
}

/** The values that a schema lists. A boolean that may be null has three, and so is no checkbox. */
export function listedChoices(shape: Shape): Choice[] | undefined {
  const own = ownBranches(shape);
  if (own.length > 0 && own.every(({ kind }) => kind === "boolean")) {
    return shape.find("null") ? [[true, "Yes"], [false, "No"]] : undefined;
  }
  if (own.length === 0 || own.some(({ values }) => !values)) return undefined;
  const values = new Set(own.flatMap(({ values }) => values!).filter((value) => value !== null));
  return [...values].map((value) => [value, value]);
}

/** Whether a value has no inputs of its own, and is typed as JSON. */
export function isJson(shape: Shape): boolean {
  return shape.has(JSON_TEXT) || (shape.find("object") !== undefined && shape.keys.length === 0);
}

export function inputFor(
  key: string,
  shape: Shape,
  choices: readonly Choice[] | undefined,
): string {
  const list = shape.find("array");
  if (isJson(shape)) return "textarea";
  if (list && choices) return choices.length > MOST_BOXES ? "multiselect" : "checkboxes";
  if (list) {
    return list.item(0).find("file") ? "file" : list.keywords.prefixItems ? "group" : "rows";
  }
  if (choices) return "select";
  if (shape.find("object")) return "group";
  const own = ownBranches(shape);
  const keywords = keywordsOf(shape);
  if (own.length > 0 && own.every(({ kind }) => kind === "boolean")) return "checkbox";
  if (
    shape.find("file") ||
    keywords.contentEncoding === "base64" && shape.has("x-crax-blank-is-absent")
  ) return "file";
  if (own.length > 1) return "text";
  if (shape.find("number")) return "number";
  if (/password/i.test(key)) return "password";
  return keywords["x-crax-multiline"] ? "textarea" : TYPES[String(keywords.format)] ?? "text";
}

/** A bound that is the schema library's own says nothing to a user. */
function bound(value: unknown): number | undefined {
  return typeof value === "number" && Math.abs(value) < Number.MAX_SAFE_INTEGER ? value : undefined;
}

export function constraintsFor(input: string, shape: Shape): FormAttributes {
  const list = shape.find("array");
  const keywords = keywordsOf(list ? list.item(0) : shape);
  if (input === "file") {
    return {
      multiple: list !== undefined,
      accept: keywords.contentMediaType as string | undefined,
    };
  }
  // The default step of a minute would refuse the seconds of a stored time.
  if (input === "time" || input === "datetime-local") return { step: "any" };
  if (input === "number" || input === "range") {
    const step = keywords.type === "integer" ? 1 : keywords["x-crax-step"] as string ?? "any";
    return { min: bound(keywords.minimum), max: bound(keywords.maximum), step };
  }
  const isText = /^(?:text|textarea|email|url|password|search|tel)$/.test(input);
  return isText ? { maxlength: bound(keywords.maxLength) } : {};
}
