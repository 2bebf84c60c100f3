import type { AdminOptions } from "./types.ts";

export type CsvSettings = Required<NonNullable<AdminOptions["csv"]>>;

function fail(name: string, problem: string): never {
  throw new TypeError(`Cannot make the admin: "csv.${name}" ${problem}`);
}

/** Checks the option, and fills in its defaults. */
export function csvSettings({ csv = {} }: Pick<AdminOptions, "csv">): CsvSettings {
  const { fileSize = 5 * 2 ** 20, rows = 10_000, separator = ",", ...others } = csv;
  for (const name of Object.keys(others)) fail(name, "is not one of fileSize, rows, separator");
  for (const [name, limit] of Object.entries({ fileSize, rows })) {
    if (!Number.isSafeInteger(limit) || limit < 1) fail(name, "must be 1 or more");
  }
  if (separator !== "," && separator !== ";") fail("separator", 'must be "," or ";"');
  return { fileSize, rows, separator };
}
