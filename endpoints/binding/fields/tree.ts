import type { Located } from "../reading.ts";
import { dottedName, NEXT, type Place, type Step } from "./names.ts";

/** The values sent under one name, and the names nested below it. */
export interface Field {
  /** A file input that was left empty is `undefined`. */
  values: unknown[];
  children?: Map<string, Field>;
  /** The child that was sent last. */
  latest?: Field;
  /** The items of `name[][key]`. */
  rows?: Field[];
  /** Whether the values came as `name[]`. */
  isList?: boolean;
  /** How the field became a list. */
  items?: Items;
  /** For an item, its index as the client counts. */
  index?: number;
}

/** The items of a list: first those that share its name, then those with a name of their own. */
export interface Items {
  readonly shared: readonly unknown[];
  /** How many values before the shared ones made no item. */
  readonly skipped: number;
  readonly own: readonly Field[];
}

export function emptyField(): Field {
  return { values: [] };
}

/** The field that a place leads to, and its path with rows numbered. Makes what is missing. */
export function fieldAt(root: Field, place: Place, keys?: (string | number)[]): Field {
  const { path } = place;
  let field = root;
  for (let at = 0; at < path.length; at++) {
    const step = path[at]!;
    if (step !== NEXT) {
      const children = field.children ??= new Map<string, Field>();
      let child = children.get(step);
      if (!child) children.set(step, child = emptyField());
      field = field.latest = child;
      keys?.push(step);
    } else if (at === path.length - 1) field.isList = true;
    else {
      const rows = field.rows ??= [];
      const repeats = place.outline.kinds.has("array");
      if (!rows.length || isFull(rows.at(-1)!, path.slice(at + 1), repeats)) {
        rows.push(emptyField());
      }
      field = rows.at(-1)!;
      keys?.push(rows.length - 1);
    }
  }
  return field;
}

/** As in Rails, a key that the last row has begins the next. A list in a row may go on, though. */
function isFull(row: Field, path: readonly Step[], repeats: boolean): boolean {
  let field = row;
  let isLatest = true;
  for (const step of path) {
    if (step === NEXT) return field === row || !isLatest;
    const child = field.children?.get(step);
    if (!child) return false;
    isLatest &&= field.latest === child;
    field = child;
  }
  return !(repeats && isLatest);
}

export function addValues(field: Field, values: unknown[]): void {
  if (field.values.length === 0) field.values = values;
  else for (const value of values) field.values.push(value);
}

/** Whether there are values in or below a field, and all of them pass a test. */
export function hasOnly(field: Field, test: (value: unknown) => boolean): boolean {
  return everyValue(field, test) && countValues(field) > 0;
}

export function countValues({ values, rows = [], children }: Field): number {
  const below = [...rows, ...children?.values() ?? []];
  return below.reduce((sum, field) => sum + countValues(field), values.length);
}

function everyValue(field: Field, test: (value: unknown) => boolean): boolean {
  if (!field.values.every(test) || field.rows?.some((row) => !everyValue(row, test))) return false;
  for (const child of field.children?.values() ?? []) if (!everyValue(child, test)) return false;
  return true;
}

/** The fields that would have sent a value. */
export function fieldFrom(value: unknown): Field {
  const isPlain = Array.isArray(value) ||
    typeof value === "object" && value && Object.getPrototypeOf(value) === Object.prototype;
  if (!isPlain) return { values: [value] };
  if (Array.isArray(value)) return { values: [], rows: value.map(fieldFrom) };
  const entries = Object.entries(value as object);
  return { values: [], children: new Map(entries.map(([key, item]) => [key, fieldFrom(item)])) };
}

/** Traces a path in the converted value back to what the client sent. */
export function locate(root: Field, path: readonly (string | number)[]): Located {
  const loc = [...path];
  let field: Field | undefined = root;
  let named = path.length;
  for (let at = 0; at < path.length && field; at++) {
    const step = path[at]!;
    const { shared = [], skipped = 0, own = [] }: Partial<Items> = field.items ?? {};
    const next: Field | undefined = field.items
      ? own[Number(step) - shared.length]
      : field.children?.get(String(step));
    if (next?.index !== undefined) loc[at] = next.index;
    else if (Number(step) < shared.length) loc[at] = Number(step) + skipped;
    // The items of a repeated name, and the insides of JSON text, have no input of their own.
    if (!next && field.values.length > 0) named = at;
    field = next;
  }
  return { loc, nameOf: (renamed) => dottedName(renamed.slice(0, named)) };
}
