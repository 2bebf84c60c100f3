import type { ColumnSchema } from "@crax/db";
import type { AnyOptions } from "../admin-model.ts";
import { wordsOf } from "./words.ts";

const SECRET_NAME =
  /pass(?:word|wd|phrase)|\b(?:pwd|secrets?|tokens?|hash(?:es|ed)?|digest|salt|t?otp|(?:api|private|secret|access|session) ?keys?|session data|(?:recovery|backup) codes?)\b/;
const SECRET_MODEL = /\b(?:token|session|api key)s?$/;
const PAYLOADS = ["key", "value", "data", "record", "sid", "sess"];
const HOLDERS = ["string", "text", "bytes", "json", "uuid", "array", "other"];

/** Goes by names, since a model that nobody configured must not show its password hashes. */
export function isSecret(model: string, column: ColumnSchema, options: AnyOptions): boolean {
  const name = column.field ?? column.name;
  if (options.secret?.includes(name)) return true;
  if (options.reveal?.includes(name) || !HOLDERS.includes(column.kind)) return false;
  const spaced = (text: string) => wordsOf(text).join(" ");
  if (SECRET_NAME.test(spaced(name)) || SECRET_NAME.test(spaced(column.name))) return true;
  return SECRET_MODEL.test(spaced(model)) && PAYLOADS.includes(spaced(name));
}
