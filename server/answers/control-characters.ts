// deno-lint-ignore no-control-regex
const CONTROL = /[\x00-\x08\x0a-\x1f\x7f]/;

/** Whether HTTP forbids this value of a header. `Headers` refuses only CR, LF and NUL. */
export function hasControl(value: string): boolean {
  return CONTROL.test(value);
}

/** The name of the first header with such a value. */
export function nameWithControl(fields: Iterable<readonly [string, string]>): string | undefined {
  for (const field of fields) if (hasControl(field[1])) return field[0];
}
