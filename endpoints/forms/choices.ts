import type { Reading } from "../binding/reading.ts";
import type { FormErrors } from "../errors.ts";
import { isObject, type Shape } from "../schemas/shape.ts";
import { type FormState, memberShape } from "./field.ts";
import type { Choice } from "./inputs.ts";
import { toText } from "./texts.ts";
import type { FormOptions } from "./types.ts";

type Path = (string | number)[];

function hasField(root: Shape, pattern: string): boolean {
  let shape = root;
  for (const key of root.keys.includes(pattern) ? [] : pattern.split(".")) {
    const list = shape.find("array");
    if (list?.keywords.prefixItems) shape = list.item(+key);
    else if ((shape = list?.item(0) ?? shape).keys.includes(key)) shape = memberShape(shape, key);
    else return false;
  }
  return true;
}

/** A misspelt name would leave its field open to any value. */
export function fieldOptions(
  shape: Shape,
  given: FormOptions["inputs"] = {},
): FormState["options"] {
  return new Map(
    Object.entries(given).map(([pattern, { choices, ...options }]) => {
      if (!hasField(shape, pattern)) {
        throw new TypeError(`Cannot make form: the schema has no field "${pattern}"`);
      }
      const pairs = choices &&
        Array.from(choices, (each): Choice => typeof each === "object" ? each : [each, each]);
      return [pattern, { ...options, choices: pairs }];
    }),
  );
}

/** Each value that a pattern leads to, through all the items of lists. */
function* valuesAt(
  value: unknown,
  keys: readonly string[],
  path: Path,
): Generator<[unknown, Path]> {
  const [key, ...rest] = keys;
  if (Array.isArray(value) && !/^\d+$/.test(key ?? "")) {
    for (const [index, item] of value.entries()) yield* valuesAt(item, keys, [...path, index]);
  } else if (key === undefined) yield [value, path];
  else if (isObject(value)) yield* valuesAt(value[key], rest, [...path, key]);
}

/** Adds a message for each field that has a value which the page did not offer. */
export function checkChoices(
  read: () => Reading,
  options: FormState["options"],
  errors: FormErrors,
): void {
  let reading: Reading | undefined;
  for (const [pattern, { choices }] of options) {
    if (!choices) continue;
    const { value: sent, locate } = reading ??= read();
    const allowed = new Set(choices.map(([value]) => toText(value)));
    const keys = Object.hasOwn(sent as object, pattern) ? [pattern] : pattern.split(".");
    for (const [value, path] of valuesAt(sent, keys, [])) {
      if (value === undefined || value === null || value === "" || allowed.has(toText(value))) {
        continue;
      }
      const { loc, nameOf } = locate!(path);
      errors[nameOf(loc)] ??= ["Choose one of the values on offer"];
    }
  }
}
