import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { RequestPart, ValidationIssue } from "../errors.ts";
import type { Eventually } from "../eventually.ts";
import { defaultsCopier } from "../schemas/defaults.ts";

export type Aliases = Readonly<Record<string, string | undefined>>;

/** Validates one part of a request. Problems are added to `issues`. */
export type Validator = (value: unknown, issues: ValidationIssue[]) => Eventually<unknown>;

/** So that a small body of wrong items cannot ask for a huge answer. */
const MAX_ISSUES = 1000;

// The libraries' stock messages, which do not tell a client how a date is to be written.
const NOT_A_DATE = /expected date(?:,| but) received|must be a Date\b/i;
const DATE_HINT = "write a real date in ISO 8601, as 2026-12-31 or 2026-12-31T23:59:00Z";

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
export function keyFinder(aliases: Aliases | undefined): (name: string) => string | undefined {
  if (!aliases) return (name) => name;
  const keys = new Map(Object.entries(aliases).map(([key, name]) => [name, key]));
  return (name) => keys.get(name) ?? (Object.hasOwn(aliases, name) ? undefined : name);
}

export function createValidator(
  schema: StandardSchemaV1,
  { part, aliases }: { part: RequestPart; aliases: Aliases | undefined },
): Validator {
  const standard = schema["~standard"];
  const unshare = defaultsCopier(schema);

  function report(result: StandardSchemaV1.Result<unknown>, input: unknown, to: ValidationIssue[]) {
    if (!result.issues) return unshare ? unshare(result.value) : result.value;
    for (const issue of result.issues) {
      if (to.length >= MAX_ISSUES) break;
      const loc = pathOf(issue);
      const sent = loc.reduce((at, key) => (at as Record<string, unknown> | null)?.[key], input);
      const { code, type } = issue as { code?: unknown; type?: unknown };
      if (typeof loc[0] === "string") loc[0] = wireName(loc[0], aliases);
      const kind = sent === undefined ? "missing" : String(code ?? type ?? "invalid");
      const isBadDate = typeof sent === "string" && NOT_A_DATE.test(issue.message);
      to.push({
        loc,
        msg: isBadDate ? `${issue.message}; ${DATE_HINT}` : issue.message,
        type: kind,
        in: part,
      });
    }
    if (to.length === 0) to.push({ loc: [], msg: "Invalid input", type: "invalid", in: part });
  }

  return (value, issues) => {
    const result = standard.validate(value);
    if (result instanceof Promise) return result.then((late) => report(late, value, issues));
    return report(result, value, issues);
  };
}
