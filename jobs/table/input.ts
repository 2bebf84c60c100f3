import { Buffer } from "node:buffer";

// JSON, in which an object with the single key `$date`, `$bigint`, `$bytes` or `$undefined` stands
// for such a value. The input's own keys that start with `$` get a second one.

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function pack(value: unknown, path: string, depth: number): unknown {
  if (depth > 100) throw new TypeError('"input" holds itself, or is nested over 100 deep');
  if (value === undefined) return { $undefined: true };
  if (typeof value === "bigint") return { $bigint: String(value) };
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (Number.isFinite(value)) return value;
  if (value instanceof Date && !Number.isNaN(value.getTime())) {
    return { $date: value.toISOString() };
  }
  if (value instanceof Uint8Array) return { $bytes: Buffer.from(value).toString("base64") };
  if (Array.isArray(value)) {
    return Array.from(value, (item, at) => pack(item, `${path}.${at}`, depth + 1));
  }
  if (typeof value !== "object" || !isPlain(value)) {
    throw new TypeError(
      `"${path}" cannot be stored: expected JSON data, a Date, a bigint or a Uint8Array`,
    );
  }
  return Object.fromEntries(
    Object.entries(value).map((
      [key, item],
    ) => [key.startsWith("$") ? `$${key}` : key, pack(item, `${path}.${key}`, depth + 1)]),
  );
}

function unpack(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(unpack);
  if ("$undefined" in value) return undefined;
  if ("$bigint" in value) return BigInt(String(value.$bigint));
  if ("$date" in value) return new Date(String(value.$date));
  if ("$bytes" in value) return new Uint8Array(Buffer.from(String(value.$bytes), "base64"));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key.replace(/^\$/, ""), unpack(item)]),
  );
}

export function encodeInput(action: string, input: unknown): string {
  try {
    return JSON.stringify(pack(input, "input", 0));
  } catch (error) {
    throw new TypeError(`${action}: ${(error as Error).message}`);
  }
}

export function decodeInput(text: string): unknown {
  const packed = JSON.parse(text);
  return text.includes('"$') ? unpack(packed) : packed;
}
