import { BLANK_IS_ABSENT, BLANK_IS_NULL, JSON_TEXT } from "../../schemas/keywords.ts";
import { ANY, type Branch, type Shape } from "../../schemas/shape.ts";
import { objectBranch } from "../alternatives.ts";
import type { TextSource } from "../reading.ts";
import { fromText } from "../scalars.ts";
import { hasDefault, isBlank, isTicked, keepsBlank, keepsGroup } from "./blanks.ts";
import { itemsOf } from "./items.ts";
import { isIndex } from "./names.ts";
import { countValues, type Field, hasOnly } from "./tree.ts";

/** The state of one conversion. */
export interface Conversion {
  readonly source: TextSource;
  /** Reads JSON text, or gives undefined if it is none. */
  readonly fromJson: (text: string, shape: Shape) => unknown;
  /** How many items that indexes skip may still be filled in. */
  gaps: number;
}

/** A part of a multipart form that says that it is JSON. */
export class JsonPart {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  toString(): string {
    return this.text;
  }
}

/** Builds the value that a shape asks for from a field. Blank is `undefined`. */
export function convert(field: Field, shape: Shape, conversion: Conversion): unknown {
  const { children, rows } = field;
  const text = field.values[0];
  const isPlain = field.values.length === 1 && !children && !rows && !shape.nests;
  if (isPlain && typeof text === "string" && !shape.isPreprocessed) {
    return shape.has(JSON_TEXT) ? fromJsonText(text, shape, conversion) : fromText(text, shape);
  }
  const list = shape.find("array");
  if (list && (rows || children && [...children.keys()].every(isIndex))) {
    return toList(field, list, conversion);
  }
  if (children) return toObject(children, shape, conversion);
  if (rows) return rows.map((row) => convert(row, ANY, conversion));
  const hasUnsent = field.values.includes(undefined);
  const values = hasUnsent ? field.values.filter((value) => value !== undefined) : field.values;
  if (values.length === 0) return undefined;
  const isOne = values.length === 1 && !field.isList;
  if (shape.isPreprocessed) {
    const texts = values.map((value) => value instanceof JsonPart ? value.text : value);
    return isOne ? texts[0] : texts;
  }
  // The last one wins, so a hidden "false" can stand before a checkbox.
  const last = values.at(-1);
  if (isOne && !isSent(last)) return last;
  const parsed = isOne || !list ? fromJson(last, shape, conversion) : undefined;
  if (parsed !== undefined) return parsed;
  const isScalar = ({ kind }: Branch) => kind !== "array" && kind !== "null";
  if (list && !(isOne && shape.branches.some(isScalar))) return toList(field, list, conversion);
  if (values.length > 1 && shape.find("any")) return values;
  return typeof last === "string" || last instanceof JsonPart ? fromText(`${last}`, shape) : last;
}

/** What `z.preprocess` made may be anything else, and is left as it is. */
function isSent(value: unknown): boolean {
  return typeof value === "string" || value instanceof Blob || value instanceof JsonPart;
}

/** Text that is not JSON, or would change, becomes what no JSON is, for the schema to refuse. */
function fromJsonText(text: string, shape: Shape, conversion: Conversion): unknown {
  if (isBlank(text)) return undefined;
  const value = conversion.fromJson(text, shape);
  return value === undefined || losesDigits(text) ? Symbol() : value;
}

/** Whether valid JSON has a whole number that would be written back as another. */
function losesDigits(json: string): boolean {
  const tokens = json.match(/"[^"\\]*(?:\\.[^"\\]*)*"|\d[\d.e+-]*/gi) ?? [];
  return tokens.some((token) => /^\d{16,}$/.test(token) && String(Number(token)) !== token);
}

function takesText(shape: Shape): boolean {
  return shape.branches.some(({ kind, values }) => kind === "any" || kind === "string" && !values);
}

/** Text is JSON where a group or a list is wanted, unless it could be meant as it stands. */
function fromJson(value: unknown, shape: Shape, conversion: Conversion): unknown {
  const isDeclared = value instanceof JsonPart;
  const text = isDeclared ? value.text : value;
  if (typeof text !== "string") return undefined;
  const start = text.trimStart()[0];
  if (start !== "[" && start !== "{" || !isDeclared && takesText(shape)) return undefined;
  const list = shape.find("array");
  const isList = start === "[" && list && (isDeclared || !takesText(list.item(0)));
  return isList || start === "{" && shape.find("object")
    ? conversion.fromJson(text, shape)
    : undefined;
}

/** Like `convert`, for a value that may be left out: what was left blank is `undefined`. */
function convertGiven(field: Field, shape: Shape, conversion: Conversion): unknown {
  if (!hasOnly(field, isBlank)) return convert(field, shape, conversion);
  const isLeaf = !field.children && !field.rows;
  if (isLeaf && (!shape.find("array") || shape.isPreprocessed)) {
    const text = field.values.findLast((value) => value !== undefined) as string | undefined;
    return text !== undefined && keepsBlank(text, shape)
      ? convert(field, shape, conversion)
      : undefined;
  }
  const value = convert(field, shape, conversion);
  return shape.find("any") || keepsGroup(value, shape, countValues(field)) ? value : undefined;
}

function toList(field: Field, list: Branch, conversion: Conversion): unknown[] {
  const isForm = conversion.source !== "parameters";
  const isTuple = list.keywords.prefixItems !== undefined;
  const { shared, own } = field.items = itemsOf(field, list, conversion);
  const items = new Array(shared.length + own.length).fill(undefined).map((_, index) => {
    const item = index < shared.length ? { values: [shared[index]] } : own[index - shared.length]!;
    const shape = list.item(index);
    const isNullable = shape.find("null") !== undefined;
    // A blank row stays a row, so that each of its inputs gets its own error.
    const read = item.children && !isNullable ? convert : convertGiven;
    const value = read(item, shape, conversion);
    if (value !== undefined) return value;
    if (isNullable) return null;
    return isForm && item.values.length === 0 && shape.find("boolean") ? false : undefined;
  });
  // Spare inputs at the end move no item.
  const least = isTuple ? Number(list.keywords.minItems ?? 0) : 0;
  while (items.length > least && items.at(-1) === undefined) items.pop();
  return items;
}

export function toObject(
  children: Map<string, Field>,
  shape: Shape,
  conversion: Conversion,
): Record<string, unknown> {
  const branch = objectBranch(shape, (key, member) => {
    const field = children.get(key);
    const last = field?.values.at(-1);
    if (typeof last !== "string") return field?.children ?? field?.rows ?? last;
    return fromText(last, member) ?? (isBlank(last) ? undefined : null);
  });
  const result: Record<string, unknown> = {};
  for (const [key, field] of children) {
    if (key === "__proto__") continue;
    const member = branch?.member(key) ?? ANY;
    if (member.has(BLANK_IS_ABSENT) && hasOnly(field, isBlank)) continue;
    const isNullable = member.find("null") !== undefined;
    const read = branch?.required.has(key) && !isNullable ? convert : convertGiven;
    const isCleared = member.has(BLANK_IS_NULL) && hasOnly(field, isBlank);
    const value = isCleared ? null : read(field, member, conversion);
    if (value !== undefined) result[key] = value;
    else if (isNullable && !hasDefault(member)) result[key] = null;
  }
  if (conversion.source === "parameters" || !branch) return result;
  for (const [key, member] of branch.properties) {
    if (Object.hasOwn(result, key)) continue;
    const value = branch.required.has(key)
      ? unsent(member, conversion)
      : conversion.source === "page" && !children.has(key)
      ? unticked(member, conversion)
      : undefined;
    if (value !== undefined) result[key] = value;
  }
  return result;
}

/** What a browser means when it sends nothing for a required member. */
function unsent(shape: Shape, conversion: Conversion): unknown {
  if (shape.find("boolean")) return false;
  if (shape.find("array")) return [];
  if (shape.find("null")) return null;
  const isGroup = shape.find("object") && shape.branches.length === 1;
  return isGroup ? toObject(new Map(), shape, conversion) : undefined;
}

/** On a page, a default says only how the boxes are ticked at first. */
function unticked(shape: Shape, conversion: Conversion): unknown {
  if (!isTicked(shape)) return undefined;
  return shape.find("boolean") || hasDefault(shape) ? unsent(shape, conversion) : undefined;
}
