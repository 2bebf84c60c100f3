import { ANY, type Branch, isObject, type Shape } from "../../schemas/shape.ts";

/** The formats that no blank text has. Others may be a mere hint, as "password" is. */
const FORMATS =
  /^(?:(?:idn-)?(?:email|hostname)|[ui]ri|url|uuid|date|time|date-time|duration|ipv[46]|jwt)$/;

export function isBlank(value: unknown): boolean {
  return value === undefined || typeof value === "string" && value.trim() === "";
}

const patterns = new WeakMap<Branch, RegExp | undefined>();

function patternOf(branch: Branch): RegExp | undefined {
  if (patterns.has(branch)) return patterns.get(branch);
  // JSON Schema does not say which flags a pattern had.
  const source = String(branch.keywords.pattern ?? "");
  let pattern;
  try {
    pattern = new RegExp(source, source.includes("\\p{") ? "u" : "");
  } catch { /* Then the schema alone judges the text. */ }
  patterns.set(branch, pattern);
  return pattern;
}

/** Whether blank text is a value of its own here, as it is for a plain string. */
export function keepsBlank(text: string, { branches }: Shape): boolean {
  return branches.some((branch) => {
    const { kind, values, keywords: { minLength = 0, format = "" } } = branch;
    if (kind !== "string") return kind === "any";
    if (values) return values.includes(text);
    if (text.length < Number(minLength) || FORMATS.test(String(format))) return false;
    const pattern = patternOf(branch);
    return !pattern || pattern.test(text) || pattern.test("");
  });
}

/** Whether a number of blank inputs still make a value: a whole list, or plain strings alone. */
export function keepsGroup(value: unknown, shape: Shape, inputs: number): boolean {
  return (Array.isArray(value) || countText(value) === inputs) && isComplete(value, shape);
}

function countText(value: unknown): number {
  if (!isObject(value)) return typeof value === "string" ? 1 : 0;
  return Object.values(value).reduce((sum: number, item) => sum + countText(item), 0);
}

function isComplete(value: unknown, shape: Shape): boolean {
  if (typeof value === "string") return keepsBlank(value, shape);
  if (!isObject(value)) return value !== undefined;
  if (Array.isArray(value)) {
    const list = shape.find("array");
    return !list || value.every((item, index) => isComplete(item, list.item(index)));
  }
  return shape.branches.some((branch) =>
    branch.kind === "any" || branch.kind === "object" &&
      [...branch.required].every((key) => isComplete(value[key], branch.member(key) ?? ANY))
  );
}

export function hasDefault({ branches }: Shape): boolean {
  return branches.some(({ keywords }) => "default" in keywords);
}

/** Whether checkboxes stand for the value, so that a page sends nothing to say "no" or "none". */
export function isTicked({ branches }: Shape, levels = 8): boolean {
  const own = branches.filter(({ kind }) => kind !== "null");
  return own.length > 0 && own.every(({ kind, values, properties }) => {
    if (kind !== "object") return kind === "array" || kind === "boolean" && !values;
    const members = [...properties.values()];
    return levels > 0 && members.length > 0 && members.every((one) => isTicked(one, levels - 1));
  });
}
