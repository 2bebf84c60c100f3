/** Turns the text of a path parameter into a value, and back. */
export interface ParamConverter<Value = unknown> {
  /** The value for a decoded piece of the path, or undefined if the route should not match. */
  parse(text: string): Value | undefined;
  /** The text for a reverse URL. Default: `String(value)`. */
  format?(value: Value): string;
  /** The JSON Schema shown in OpenAPI. Default: a string. */
  readonly schema?: Record<string, unknown>;
}

const INTEGER = /^\d+$/;
const DECIMAL = /^\d+(?:\.\d+)?$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DATE = /^\d{4}-\d\d-\d\d$/;

function parseInteger(text: string): number | undefined {
  const value = INTEGER.test(text) ? Number(text) : NaN;
  return Number.isSafeInteger(value) ? value : undefined;
}

function formatDate(value: unknown): string {
  const valid = value instanceof Date && !Number.isNaN(value.getTime());
  return valid ? value.toISOString().slice(0, 10) : String(value);
}

function parseDate(text: string): Date | undefined {
  if (!DATE.test(text)) return undefined;
  const date = new Date(text);
  // Engines roll 30 February over into March.
  return formatDate(date) === text ? date : undefined;
}

export const str: ParamConverter<string> = { parse: (text) => text === "" ? undefined : text };
export const any: ParamConverter<string> = { parse: (text) => text };

export const builtInConverters: ReadonlyMap<string, ParamConverter> = new Map(
  Object.entries<ParamConverter>({
    str,
    any,
    int: { parse: parseInteger, schema: { type: "integer", minimum: 0 } },
    decimal: {
      parse: (text) => DECIMAL.test(text) ? text : undefined,
      schema: { type: "string", pattern: DECIMAL.source },
    },
    uuid: {
      parse: (text) => UUID.test(text) ? text.toLowerCase() : undefined,
      schema: { type: "string", format: "uuid" },
    },
    date: { parse: parseDate, format: formatDate, schema: { type: "string", format: "date" } },
  }),
);
