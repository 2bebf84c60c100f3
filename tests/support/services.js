import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";

/** The full path of a program on PATH, or undefined. */
export function findProgram(name) {
  return (process.env.PATH ?? "").split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/** Test options that skip when `found` is missing. In CI the test file fails instead. */
export function skipWithout(found, reason) {
  if (found) return {};
  if (process.env.CI) throw new Error(`CI must not skip tests: ${reason}`);
  return { skip: reason };
}

/** The address of "postgres", "mysql" or "redis", and the options for tests that need it. */
export function service(name) {
  const variable = `CRAX_TEST_${name.toUpperCase()}_URL`;
  const url = process.env[variable];
  return { url, options: skipWithout(url, `${variable} is not set`) };
}

/** Options for a test that takes seconds. CI runs these too. */
export const slowTest = process.env.CRAX_TEST_SLOW ? {} : { skip: "CRAX_TEST_SLOW is not set" };
