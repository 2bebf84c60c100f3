import type { StandardSchemaV1 } from "@standard-schema/spec";
import { parseCookie } from "cookie";
import { DEFAULT_DEPTH } from "../bodies/limits.ts";
import type { Run } from "./run.ts";
import { type Shape, shapeOf } from "../schemas/shape.ts";
import { fromFields } from "./fields.ts";
import { fromText } from "./scalars.ts";
import { type Aliases, keyFinder, wireName } from "./validate.ts";

/** Reads one part of a request into the value that its schema validates. */
export type Reader = (run: Run) => unknown;
export type ReaderFactory = (schema: StandardSchemaV1, aliases: Aliases | undefined) => Reader;

function memberOf(shape: Shape, key: string): Shape | undefined {
  return shape.branches.map((branch) => branch.member(key)).find(Boolean);
}

export const pathReader: ReaderFactory = (schema, aliases) => {
  const shape = shapeOf(schema, "input");
  const keyOf = keyFinder(aliases);
  const isOpen = shape.keys.length === 0;
  return ({ info: { params } }) => {
    const result: Record<string, unknown> = {};
    for (const name in params) {
      const key = keyOf(name);
      if (key === undefined) continue;
      const member = memberOf(shape, key);
      if (member) result[key] = fromParam(params[name], member);
      else if (isOpen) result[key] = params[name];
    }
    return result;
  };
};

/** The pattern may have converted the value already, and to another type than the schema's. */
function fromParam(value: unknown, shape: Shape): unknown {
  if (typeof value === "string") return fromText(value, shape);
  if (shape.find("any")) return value;
  if (typeof value === "number" && !shape.find("number")) return fromText(String(value), shape);
  if (value instanceof Date && !shape.find("date")) return value.toISOString().slice(0, 10);
  return value;
}

export const queryReader: ReaderFactory = (schema, aliases) => {
  const shape = shapeOf(schema, "input");
  const keyOf = keyFinder(aliases);
  return ({ info, limits }) =>
    fromFields(info.query, shape, { isForm: false, keyOf, depth: limits?.depth ?? DEFAULT_DEPTH });
};

export const headersReader: ReaderFactory = (schema, aliases) => {
  const shape = shapeOf(schema, "input");
  const options = { isForm: false, depth: 1, keyOf: keyFinder(undefined) };
  const wanted = shape.keys.map((key) => ({
    key,
    name: wireName(key, aliases),
    isList: memberOf(shape, key)!.find("array") !== undefined,
  }));
  return ({ request: { headers } }) => {
    if (wanted.length === 0) return fromFields(headers, shape, options);
    const entries: [string, string][] = [];
    for (const { key, name, isList } of wanted) {
      const value = headers.get(name);
      if (value === null) continue;
      for (const item of isList ? value.split(",") : [value]) entries.push([key, item.trim()]);
    }
    return fromFields(entries, shape, options);
  };
};

export const cookiesReader: ReaderFactory = (schema, aliases) => {
  const shape = shapeOf(schema, "input");
  const options = { isForm: false, depth: DEFAULT_DEPTH, keyOf: keyFinder(aliases) };
  const names = new Set(shape.keys.map((key) => wireName(key, aliases)));
  return ({ request }) => {
    const cookies = Object.entries(parseCookie(request.headers.get("cookie") ?? ""));
    // A browser sends the cookies of other pages too, which a strict schema must not see.
    const own = cookies.filter(([name]) => names.size === 0 || names.has(name));
    return fromFields(own as [string, string][], shape, options);
  };
};
