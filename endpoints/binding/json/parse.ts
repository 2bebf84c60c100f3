import { inspect } from "../../bodies/json.ts";
import { isObject, type Shape } from "../../schemas/shape.ts";
import type { KeyFinder } from "../fields/names.ts";
import { revive, type SourceFinder } from "./revive.ts";
import { quoteLongNumbers } from "./tokens.ts";

/** What JSON text is read for. */
export interface JsonTarget {
  readonly shape: Shape;
  /** Renames the keys of the outermost object. */
  readonly keyOf: KeyFinder | undefined;
  /** False if the shape is known to have no dates or big integers. */
  readonly hasNatives: boolean;
}

/** Parses JSON into what a shape asks for. Throws a `SyntaxError` for text that is no JSON. */
export function parseFor(text: string, target: JsonTarget, depth: number): unknown {
  const parsed = JSON.parse(text);
  const mayBeRounded = inspect(parsed, depth);
  const value = renamed(parsed, target.keyOf);
  if (!target.hasNatives && !mayBeRounded) return value;
  return revive(value, target.shape, sourcesIn(text, target.keyOf));
}

function sourcesIn(text: string, keyOf: KeyFinder | undefined): SourceFinder {
  let sources: unknown;
  return (path) => {
    sources ??= renamed(JSON.parse(quoteLongNumbers(text)), keyOf);
    return path.reduce((at, key) => (at as Record<string, unknown>)[key], sources) as string;
  };
}

function renamed(value: unknown, keyOf: KeyFinder | undefined): unknown {
  if (!keyOf || !isObject(value) || Array.isArray(value)) return value;
  const entries = Object.entries(value).map(([name, item]) => [keyOf(name), item]);
  return Object.fromEntries(entries.filter(([key]) => key !== undefined));
}
