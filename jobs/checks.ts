/** The longest wait that a timer can hold. */
export const LONGEST_TIMER = 2 ** 31 - 1;
export const CENTURY = 100 * 365 * 86_400_000;

/** Gives what is wrong with a value, or nothing. */
export type Check = (value: unknown) => string | undefined;

export const check = (expected: string, holds: (value: unknown) => boolean): Check => (value) =>
  holds(value) ? undefined : `must be ${expected}`;

export const integer = (least: number, most: number): Check =>
  check(
    `an integer from ${least} to ${most}`,
    (value) => Number.isInteger(value) && least <= Number(value) && Number(value) <= most,
  );

export const duration: Check = check(
  "a number of milliseconds from 0 up",
  (value) => typeof value === "number" && value >= 0 && value <= CENTURY,
);

export const callback: Check = check("a function", (value) => typeof value === "function");

export const word: Check = check(
  "1 to 100 letters, digits and . : / _ -",
  (value) => typeof value === "string" && /^[\w.:/-]{1,100}$/.test(value),
);

/** Throws for the first option that is unknown or wrong. */
export function checkOptions(action: string, options: object, checks: Record<string, Check>): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(`${action}: the options must be an object`);
  }
  for (const [key, value] of Object.entries(options)) {
    const problem = Object.hasOwn(checks, key)
      ? value !== undefined && checks[key]!(value)
      : `is not an option. Known: ${Object.keys(checks).join(", ")}`;
    if (problem) throw new TypeError(`${action}: "${key}" ${problem}`);
  }
}
