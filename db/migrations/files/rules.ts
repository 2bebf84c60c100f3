import { MigrationError } from "../error.ts";

/** Throws if the value at `path` is wrong. Files are edited by hand, and run without type checks. */
export type Rule = (value: unknown, path: string) => void;

export function is(expected: string, test: (value: unknown) => boolean): Rule {
  return (value, path) => {
    if (!test(value)) throw new MigrationError(`${path} must be ${expected}`);
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function optional(rule: Rule): Rule {
  return (value, path) => value === undefined || rule(value, path);
}

export function listOf(rule: Rule): Rule {
  return (value, path) => {
    is("a list", Array.isArray)(value, path);
    (value as unknown[]).forEach((item, index) => rule(item, `${path}[${index}]`));
  };
}

export function oneOf(...choices: unknown[]): Rule {
  return is(`one of ${choices.join(", ")}`, (value) => choices.includes(value));
}

export function shape(rules: Record<string, Rule>): Rule {
  return (value, path) => {
    if (!isRecord(value)) throw new MigrationError(`${path} must be an object`);
    const unknown = Object.keys(value).find((key) => !Object.hasOwn(rules, key));
    if (unknown) throw new MigrationError(`${path} has the unknown key "${unknown}"`);
    for (const key in rules) rules[key]!(value[key], `${path}.${key}`);
  };
}

export function variants(tag: string, shapes: Record<string, Record<string, Rule>>): Rule {
  const known = oneOf(...Object.keys(shapes));
  return (value, path) => {
    const name = isRecord(value) ? value[tag] : undefined;
    known(name, `${path}.${tag}`);
    shape({ [tag]: known, ...shapes[name as string] })(value, path);
  };
}
