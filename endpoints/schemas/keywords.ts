export type JsonSchema = Record<string, unknown>;

/** What a schema takes, what it gives, or what it gives with each codec in its encoded form. */
export type Side = "input" | "output" | "encoded";

/** Marks what JSON has no type for. The rest of such a schema describes the value on the wire. */
export const NATIVE = "x-crax-native";

/** Marks a schema whose own function sees the value first, as with `z.preprocess`. */
export const PREPROCESSED = "x-crax-preprocessed";

/** Marks a schema that takes more than its description says, such as one that coerces. */
export const LENIENT = "x-crax-lenient";

/** Marks a member for which a blank input is null, and not empty text or a member left out. */
export const BLANK_IS_NULL = "x-crax-blank-is-null";

/** Marks a member that a blank input leaves out, although it may be null. */
export const BLANK_IS_ABSENT = "x-crax-blank-is-absent";

/** Marks a member that a blank input leaves out, for an insert to fill in. */
export const BLANK_IS_DEFAULT = "x-crax-blank-is-default";

/** Marks a value that an input holds as JSON text. */
export const JSON_TEXT = "x-crax-json";

const natives: Record<string, JsonSchema | undefined> = {
  date: { type: "string", format: "date-time", [NATIVE]: "date" },
  bigint: { type: "string", pattern: "^-?\\d+$", [NATIVE]: "bigint" },
  file: { type: "string", format: "binary", [NATIVE]: "file" },
};
natives.blob = natives.file;

export function nativeNamed(name: unknown): JsonSchema | undefined {
  const key = String(name).toLowerCase();
  return Object.hasOwn(natives, key) ? natives[key] : undefined;
}

/** `JSON.stringify`, with big integers as strings. */
export function stringify(value: unknown): string {
  return JSON.stringify(value, (_, item) => typeof item === "bigint" ? String(item) : item);
}
