import { RequestBodyError } from "../errors.ts";
import { parameterOf, refuseEncoded } from "./media-type.ts";
import { decode, markedEncoding } from "./text.ts";

export function parseJson(
  bytes: Uint8Array,
  { request, header, depth }: { request: Request; header: string; depth: number },
): unknown {
  let value: unknown;
  try {
    value = JSON.parse(decode(bytes, markedEncoding(bytes) ?? parameterOf(header, "charset")));
  } catch (cause) {
    refuseEncoded(request);
    if (!(cause instanceof SyntaxError)) throw cause;
    const detail = cause.message.replace(/\s+/g, " ");
    const reason = bytes.length === 0 ? "it is empty" : `it is not valid JSON (${detail})`;
    throw new RequestBodyError(400, reason, { cause });
  }
  if (typeof value === "object" && value !== null) inspect(value, depth, depth);
  return value;
}

/** Refuses what would overflow a recursive schema's stack, or poison a later `Object.assign`. */
function inspect(value: object, levelsLeft: number, limit: number): void {
  if (levelsLeft <= 0) throw new RequestBodyError(400, `it nests deeper than ${limit} levels`);
  if (Array.isArray(value)) {
    for (const item of value) {
      if (typeof item === "object" && item !== null) inspect(item, levelsLeft - 1, limit);
    }
    return;
  }
  for (const key in value) {
    if (key === "__proto__") throw new RequestBodyError(400, 'the key "__proto__" is not allowed');
    const item = (value as Record<string, unknown>)[key];
    if (typeof item === "object" && item !== null) inspect(item, levelsLeft - 1, limit);
  }
}
