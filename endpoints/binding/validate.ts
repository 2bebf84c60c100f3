import type { StandardSchemaV1 } from "@standard-schema/spec";
import { nameIssue, type RequestPart, type ValidationIssue } from "../errors.ts";
import type { Eventually } from "../eventually.ts";
import { defaultsCopier } from "../schemas/defaults.ts";
import { isObject } from "../schemas/shape.ts";
import type { KeyFinder } from "./fields/names.ts";
import { AdaptedSchema } from "./libraries/adapt.ts";
import { wordIssue } from "./messages.ts";
import { MAX_ISSUES, type Reading } from "./reading.ts";

export type Aliases = Readonly<Record<string, string | undefined>>;

/** Validates one part of a request. Problems are added to `issues`. */
export type Validator = (reading: Reading, issues: ValidationIssue[]) => Eventually<unknown>;

/** Keys are the client's text, and each problem repeats those that lead to it. */
const MAX_ANSWER_SIZE = 256 * 1024;

export function pathOf({ path = [] }: StandardSchemaV1.Issue): (string | number)[] {
  return Array.from(path, (step) => {
    const key = typeof step === "object" ? step.key : step;
    return typeof key === "number" ? key : String(key);
  });
}

export function wireName(key: string, aliases: Aliases | undefined): string {
  return aliases && Object.hasOwn(aliases, key) ? aliases[key] ?? key : key;
}

/** The reverse of `wireName`. An aliased key does not answer to its own name. */
export function keyFinder(aliases: Aliases | undefined): KeyFinder {
  if (!aliases) return (name) => name;
  const keys = new Map(Object.entries(aliases).map(([key, name]) => [name, key]));
  return (name) => keys.get(name) ?? (Object.hasOwn(aliases, name) ? undefined : name);
}

/** What was sent at a path. Text that the schema took apart itself stands for its insides. */
function valueAt(root: unknown, path: readonly (string | number)[]): unknown {
  return path.reduce((at, key) => isObject(at) ? at[key] : at ?? undefined, root);
}

export function createValidator(
  schema: StandardSchemaV1,
  { part, aliases }: { part: RequestPart; aliases: Aliases | undefined },
): Validator {
  const adapted = AdaptedSchema.of(schema);
  const { vendor } = schema["~standard"];
  const unshare = defaultsCopier(schema);

  function report(
    found: readonly StandardSchemaV1.Issue[],
    reading: Reading,
    to: ValidationIssue[],
  ) {
    const missing = new Set<string>();
    const context = { vendor, isText: reading.source !== undefined };
    let size = 0;
    for (const issue of found) {
      if (to.length >= MAX_ISSUES || size > MAX_ANSWER_SIZE) break;
      const path = pathOf(issue);
      const { msg, type } = wordIssue(issue, valueAt(reading.value, path), context);
      const located = reading.locate?.(path);
      const loc = located?.loc ?? path;
      if (typeof loc[0] === "string") loc[0] = wireName(loc[0], aliases);
      const summary = JSON.stringify([loc, msg]);
      size += summary.length;
      // A blank input may fail several checks for the one reason.
      if (missing.has(summary)) continue;
      if (type === "missing") missing.add(summary);
      const reported = { loc, msg, type, in: part };
      if (located) nameIssue(reported, located.nameOf(loc));
      to.push(reported);
    }
    if (to.length === 0) to.push({ loc: [], msg: "Invalid input", type: "invalid", in: part });
  }

  function finish(
    result: StandardSchemaV1.Result<unknown>,
    reading: Reading,
    to: ValidationIssue[],
  ) {
    if (result.issues) return report(result.issues, reading, to);
    // The schema takes more than it says, so nothing may be left out after all.
    if (reading.whole) return validate(reading.whole(), to);
    return unshare ? unshare(result.value) : result.value;
  }

  const validate: Validator = (reading, issues) => {
    const result = adapted.validate(reading);
    if (result instanceof Promise) return result.then((late) => finish(late, reading, issues));
    return finish(result, reading, issues);
  };
  return validate;
}
