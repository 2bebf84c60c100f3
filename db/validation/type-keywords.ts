import { decimalDigits, integerRange, type Limited } from "./limits.ts";
import type { JsonSchema } from "./rule.ts";

// "x-crax-native" tells an endpoint which values are not strings once they are read.
const FIXED: Record<string, JsonSchema> = {
  bigint: { type: "string", format: "int64", pattern: "^-?\\d+$", "x-crax-native": "bigint" },
  float: { type: "number" },
  boolean: { type: "boolean" },
  date: { type: "string", format: "date" },
  // The format "time" needs an offset.
  time: {
    type: "string",
    format: "time-local",
    pattern: "^\\d\\d:\\d\\d(:\\d\\d(\\.\\d{1,6})?)?$",
  },
  datetime: { type: "string", format: "date-time", "x-crax-native": "date" },
  uuid: { type: "string", format: "uuid" },
  bytes: { type: "string", contentEncoding: "base64" },
  other: { type: "string" },
};

function decimalKeywords(limited: Limited): JsonSchema {
  const [whole, fraction] = decimalDigits(limited);
  const { scale } = limited.column;
  const before = whole ? `\\d{1,${whole}}` : "0";
  return {
    pattern: `^-?${before}${fraction ? `(\\.\\d{1,${fraction}})?` : ""}$`,
    "x-crax-step": scale === undefined ? "any" : scale ? `0.${"1".padStart(scale, "0")}` : "1",
    "x-crax-lenient": true,
  };
}

/** The JSON Schema of a value that is neither null nor a list. */
export function typeKeywords(limited: Limited, { hasLimits }: { hasLimits: boolean }): JsonSchema {
  const { column: { kind, length = Infinity, values, nullable }, maxBytes } = limited;
  switch (kind) {
    case "string":
    case "text": {
      const maxLength = Math.min(length, maxBytes);
      return { type: "string", ...hasLimits && maxLength < Infinity && { maxLength } };
    }
    case "integer": {
      const [minimum, maximum] = integerRange(limited).map(Number);
      return { type: "integer", ...hasLimits && { minimum, maximum } };
    }
    case "decimal":
      return { type: "string", format: "decimal", ...hasLimits && decimalKeywords(limited) };
    case "enum":
      return { type: "string", enum: [...values!] };
    case "json":
      return hasLimits && !nullable ? { not: { type: "null" } } : {};
    default:
      return { ...FIXED[kind] };
  }
}
