import { Buffer } from "node:buffer";

export type Encode = (text: string) => Uint8Array;

const OTHER_CHARSET = /;\s*charset\s*=\s*"?(?!utf-?8\b)([\w.:-]+)/i;
// `TextDecoder` reads these as Windows-1252, which has characters that they lack.
const ASCII = /^(?:us-)?ascii$/;
const LATIN_1 = /^(?:iso[-_]?8859[-_]?1|latin-?1|l1)$/;

const tables = new Map<string, ReadonlyMap<string, number>>();

/** The characters that take one byte. Of a charset that the runtime lacks, only ASCII is known. */
function tableOf(charset: string): ReadonlyMap<string, number> {
  const known = tables.get(charset);
  if (known) return known;
  const table = new Map<string, number>();
  const direct = LATIN_1.test(charset) ? 256 : 128;
  for (let byte = 0; byte < direct; byte++) table.set(String.fromCharCode(byte), byte);
  try {
    const decoder = new TextDecoder(charset);
    for (let byte = ASCII.test(charset) ? 256 : direct; byte < 256; byte++) {
      table.set(decoder.decode(Uint8Array.of(byte)), byte);
    }
    table.delete("\ufffd");
    tables.set(charset, table);
  } catch {
    // Not remembered, since there is no end to such names.
  }
  return table;
}

function encodeSingleBytes(text: string, charset: string): Uint8Array {
  const table = tableOf(charset);
  return Uint8Array.from(text, (character) => {
    const byte = table.get(character);
    if (byte !== undefined) return byte;
    throw new TypeError(
      `Cannot send text as ${charset}: ${JSON.stringify(character)} has no one-byte form in it`,
    );
  });
}

/** What encodes text in the charset that the headers name. Undefined for UTF-8, or for none. */
export function otherCharsetEncoder(headers: Headers): Encode | undefined {
  const charset = OTHER_CHARSET.exec(headers.get("content-type") ?? "")?.[1]?.toLowerCase();
  if (!charset) return undefined;
  if (charset === "utf-16le") return (text) => Buffer.from(text, "utf16le");
  if (charset === "utf-16be") return (text) => Buffer.from(text, "utf16le").swap16();
  if (/^(?:utf|ucs)/.test(charset)) {
    throw new TypeError(`Cannot send text as ${charset}: name utf-8, utf-16le or utf-16be`);
  }
  return (text) => encodeSingleBytes(text, charset);
}
