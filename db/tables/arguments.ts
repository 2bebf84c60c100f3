import { isOperationNodeSource } from "kysely";
import type { TableInfo } from "./table-info.ts";
import { describe } from "../values/check.ts";
import type { Row } from "../values/rows.ts";

// An argument that a query passed over would make it read or write other rows than were meant.

function isPlainObject(value: unknown): value is Row {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function refuseFields(table: TableInfo, got: string): never {
  throw new TypeError(`Cannot query "${table.name}": expected an object of fields, got ${got}`);
}

/** Values by field. An instance of a class gives its own properties, and its getters for fields. */
export function checkObject(table: TableInfo, given: unknown): Row {
  if (isPlainObject(given)) return given;
  if (describe(given) !== "an object") refuseFields(table, describe(given));
  const instance = given as Row;
  const tag = Object.prototype.toString.call(instance).slice(8, -1);
  if (tag !== "Object") refuseFields(table, `a ${tag}`);
  if (isOperationNodeSource(instance)) refuseFields(table, "SQL");
  const inherited = table.fields.map(({ name }) => name)
    .filter((name) => name in instance && typeof instance[name] !== "function");
  return { ...instance, ...Object.fromEntries(inherited.map((name) => [name, instance[name]])) };
}

/** Like `checkObject`, and refuses whatever may hold a condition that cannot be seen. */
export function checkFilter(table: TableInfo, given: unknown): Row {
  const fields = checkObject(table, given);
  if (fields !== given && Object.keys(fields).length === 0) {
    refuseFields(table, "an instance of a class with none");
  }
  if (Object.getOwnPropertySymbols(fields).length) {
    refuseFields(table, "one with a symbol as a key");
  }
  return fields;
}

export function checkOptions<Options>(
  method: string,
  given: Options,
  names: readonly string[],
): Options {
  if (describe(given) !== "an object" || Symbol.toStringTag in (given as object)) {
    throw new TypeError(
      `Cannot call ${method}(): expected an object of options, got ${describe(given)}`,
    );
  }
  for (const [name, value] of Object.entries(given as object)) {
    if (value !== undefined && !names.includes(name)) {
      throw new TypeError(`Cannot call ${method}(): "${name}" is not one of ${names.join(", ")}`);
    }
  }
  return given;
}

/** The error for a call with more arguments than the method takes, if it is one. */
export function surplus(
  method: string,
  given: ArrayLike<unknown>,
  count: number,
): Error | undefined {
  if (given.length <= count) return undefined;
  const extra = Array.from(given).slice(count);
  // `ids.map(get)` adds an index and the list.
  const isMapped = extra.length === 2 && typeof extra[0] === "number" && Array.isArray(extra[1]);
  if (isMapped || extra.every((value) => value === undefined)) return undefined;
  const most = ["no arguments", "one argument"][count] ?? `${count} arguments`;
  return new TypeError(`Cannot call ${method}(): it takes ${most}, and got ${given.length}`);
}

type Method = (this: unknown, ...given: unknown[]) => unknown;

/** Makes methods throw or reject when they get more arguments than their count. */
export function limitArguments(
  { prototype }: { prototype: object },
  how: "throw" | "reject",
  counts: Record<string, number>,
): void {
  const methods = prototype as Record<string, Method>;
  for (const [name, count] of Object.entries(counts)) {
    const method = methods[name]!;
    methods[name] = function (...given) {
      const error = given.length > count && surplus(name, [...given], count);
      if (!error) return method.apply(this, given);
      if (how === "throw") throw error;
      return Promise.reject(error);
    };
  }
}
