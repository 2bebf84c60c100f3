import { Buffer } from "node:buffer";
import { quote, RequestBodyError } from "../errors.ts";
import { decode, markedEncoding } from "./text.ts";

export function tooManyFields(limit: number): RequestBodyError {
  return new RequestBodyError(413, `the form has more than ${limit} fields`);
}

/** Gives the bytes that percent-encoded text stands for; each character is one byte. */
export function percentDecode(text: string): Uint8Array {
  const binary = text.replace(
    /%([\da-f]{2})/gi,
    (_, hex) => String.fromCharCode(parseInt(hex, 16)),
  );
  return Buffer.from(binary, "latin1");
}

/** Unlike `URLSearchParams`, this heeds the charset, and refuses bytes that are not valid in it. */
export function parseUrlEncoded(
  bytes: Uint8Array,
  { charset, maxFields }: { charset: string | undefined; maxFields: number },
): [string, string][] {
  const marked = markedEncoding(bytes);
  if (marked) [bytes, charset] = [Buffer.from(decode(bytes, marked)), undefined];
  // A line end in a value is escaped, so a bare one at the end was left by an editor.
  let end = bytes.length;
  while (bytes[end - 1] === 10 || bytes[end - 1] === 13) end--;
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, end).toString("latin1");
  if (/^\s*(?:\[\s*)?\{\s*"/.test(text)) {
    throw new RequestBodyError(
      415,
      "it is JSON sent as a form; set Content-Type: application/json",
    );
  }

  function read(piece: string, subject: () => string): string {
    const spaced = piece.replaceAll("+", " ");
    return /[%\x80-\xff]/.test(piece) ? decode(percentDecode(spaced), charset, subject()) : spaced;
  }

  const fields: [string, string][] = [];
  for (const [pair] of text.matchAll(/[^&]+/g)) {
    if (fields.length >= maxFields) throw tooManyFields(maxFields);
    const cut = pair.includes("=") ? pair.indexOf("=") : pair.length;
    const name = read(pair.slice(0, cut), () => "the name of a field");
    fields.push([name, read(pair.slice(cut + 1), () => `the field ${quote(name)}`)]);
  }
  return fields;
}
