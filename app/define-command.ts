/** One flag of a project's own command. */
export interface CraxCommandFlag {
  /** What it takes. Default "boolean": a switch, which takes nothing. */
  readonly type?: "string" | "number" | "boolean";
  /** Its line in the help. */
  readonly help?: string;
  /** Its value when it is left out. */
  readonly default?: string | number;
  /** Whether it must be given. */
  readonly required?: boolean;
}

/**
 * The value that a command gets for a flag.
 * @internal
 */
export type FlagValue<Flag> = Flag extends { type: infer Type extends "string" | "number" } ?
    | (Type extends "string" ? string : number)
    | (Flag extends { required: true } | { default: string | number } ? never : undefined)
  : "type" extends keyof Flag
    ? Flag["type"] extends "boolean" ? boolean : string | number | boolean | undefined
  : boolean;

/** What a file in `commands/` exports as its default. */
export interface CraxCommand<Flags = Record<string, CraxCommandFlag>> {
  /** Its line in `crax --help`. */
  readonly summary?: string;
  /** What the help calls its words, such as `<file...>`. Each `<name>` is needed. Default: none. */
  readonly args?: string;
  /** Its flags, by their names without the dashes. */
  readonly flags?: Flags;
  /** Runs with the databases connected. A number that it returns is the exit code. */
  run(line: { args: string[]; flags: { [Name in keyof Flags]: FlagValue<Flags[Name]> } }): unknown;
}

/** Gives a command's `run` the types of its flags. */
export function defineCommand<
  const Flags extends Record<string, CraxCommandFlag> = Record<never, never>,
>(command: CraxCommand<Flags>): CraxCommand<Flags> {
  return command;
}
