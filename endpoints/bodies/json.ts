import { RequestBodyError } from "../errors.ts";
import type { Eventually } from "../eventually.ts";
import { expandBytes, isEncoded } from "./encoding.ts";
import { type BodyLimits, DEFAULT_DEPTH } from "./limits.ts";
import { parameterOf } from "./media-type.ts";
import { decode, markedEncoding } from "./text.ts";

type Parser<Value> = (text: string, depth: number) => Value;

interface JsonBody {
  readonly request: Request;
  /** The request's Content-Type. */
  readonly header: string;
  readonly limits: BodyLimits | undefined;
}

/** Hands a body's text to `parse`, whose `SyntaxError` becomes a 400. */
export function parseBody<Value>(
  bytes: Uint8Array,
  body: JsonBody,
  parse: Parser<Value>,
): Eventually<Value> {
  try {
    return parseBytes(bytes, body, parse);
  } catch (error) {
    // Compressed bytes are no JSON, so only a failure has to look at Content-Encoding.
    if (!isEncoded(body.request)) throw error;
    return expandBytes(bytes, body.request, body.limits).then((plain) =>
      parseBytes(plain, body, parse)
    );
  }
}

function parseBytes<Value>(bytes: Uint8Array, { header, limits }: JsonBody, parse: Parser<Value>) {
  try {
    const text = decode(bytes, markedEncoding(bytes) ?? parameterOf(header, "charset"));
    return parse(text, limits?.depth ?? DEFAULT_DEPTH);
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    const detail = cause.message.replace(/\s+/g, " ");
    const reason = bytes.length === 0 ? "it is empty" : `it is not valid JSON (${detail})`;
    throw new RequestBodyError(400, reason, { cause });
  }
}

export function tooDeep(limit: number): RequestBodyError {
  return new RequestBodyError(400, `it nests deeper than ${limit} levels`);
}

/**
 * Refuses what would overflow a recursive schema's stack, or poison a later `Object.assign`. Tells
 * whether there is a number so large that parsing may have rounded it.
 */
export function inspect(value: unknown, limit: number, level = 0): boolean {
  if (typeof value !== "object") return isLarge(value);
  if (value === null) return false;
  if (level >= limit) throw tooDeep(limit);
  let found = false;
  if (Array.isArray(value)) {
    for (const item of value) {
      if (typeof item === "object" ? inspect(item, limit, level + 1) : isLarge(item)) found = true;
    }
    return found;
  }
  for (const key in value) {
    if (key === "__proto__") throw new RequestBodyError(400, 'the key "__proto__" is not allowed');
    const item = (value as Record<string, unknown>)[key];
    if (typeof item === "object" ? inspect(item, limit, level + 1) : isLarge(item)) found = true;
  }
  return found;
}

function isLarge(value: unknown): boolean {
  return typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}
