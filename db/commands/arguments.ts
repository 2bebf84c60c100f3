import { parseArgs } from "node:util";

/** The command line itself is wrong: exit code 2. */
export class UsageError extends Error {}

export interface Flag {
  help: string;
  short?: string;
  /** What the flag's value is called in the help. A flag without one is a switch. */
  value?: string;
  repeats?: boolean;
}

export class Arguments {
  readonly words: string[] = [];
  readonly #values = new Map<string, string[]>();

  constructor(args: readonly string[], flags: Readonly<Record<string, Flag>>) {
    const options = Object.fromEntries(
      Object.entries(flags).map(([name, { short, value }]) => [
        name,
        { type: value ? "string" as const : "boolean" as const, ...(short && { short }) },
      ]),
    );
    const { tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
    for (const token of tokens) {
      if (token.kind === "positional") this.words.push(token.value);
      if (token.kind !== "option") continue;
      const { name, rawName, value, inlineValue } = token;
      const flag = Object.hasOwn(flags, name) ? flags[name] : undefined;
      if (!flag) throw new UsageError(`Unknown option ${rawName}`);
      if (flag.value && (!value || (!inlineValue && value.startsWith("-")))) {
        throw new UsageError(`${rawName} needs a value: ${rawName} <${flag.value}>`);
      }
      if (!flag.value && value !== undefined) throw new UsageError(`${rawName} takes no value`);
      if (this.has(name) && !flag.repeats) throw new UsageError(`${rawName} is given twice`);
      this.#values.set(name, [...this.all(name), value ?? ""]);
    }
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  get(name: string): string | undefined {
    return this.#values.get(name)?.[0];
  }

  all(name: string): string[] {
    return this.#values.get(name) ?? [];
  }

  count(name: string): number | undefined {
    const text = this.get(name);
    if (text === undefined) return undefined;
    if (/^\d{1,9}$/.test(text)) return Number(text);
    throw new UsageError(`--${name} needs a whole number, not "${text}"`);
  }

  /** Refuses a command line that has more than one of these flags. */
  atMostOne(...names: string[]): void {
    const given = names.filter((name) => this.has(name)).map((name) => `--${name}`);
    if (given.length > 1) throw new UsageError(`${given.join(" and ")} cannot be combined`);
  }
}

export function columnsOfHelp(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`);
}

export function flagHelp(flags: Readonly<Record<string, Flag>>): string[] {
  return columnsOfHelp(
    Object.entries(flags).map(([name, { short, value, help }]) => [
      `${short ? `-${short},` : "   "} --${name}${value ? ` <${value}>` : ""}`,
      help,
    ]),
  );
}
