// deno-lint-ignore no-control-regex
const CONTROL = /[\x00-\x08\x0a-\x1f\x7f]/;

/** Most values, such as a long security policy, stand where they stood in the response before. */
const lastValid: string[] = [];

/** Whether HTTP forbids the value of the header at `index`. `Headers` refuses only CR, LF and NUL. */
export function hasControl(value: string, index: number): boolean {
  if (value === lastValid[index]) return false;
  if (CONTROL.test(value)) return true;
  lastValid[index] = value;
  return false;
}

/** The name of the first header with such a value. */
export function nameWithControl(fields: readonly [string, string][]): string | undefined {
  return fields.find((field, index) => hasControl(field[1], index))?.[0];
}
