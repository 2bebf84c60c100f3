import { quote, RequestBodyError } from "../errors.ts";

const utf8 = new TextDecoder("utf-8", { fatal: true });
const lenient = new TextDecoder();

/** The encoding that the first bytes show, by a byte-order mark or the zeros of UTF-16 or 32. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const first = bytes[0], second = bytes[1];
  if (first === 0xef && second === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if (first === 0 && second === 0) return "utf-32";
  if (first === 0xfe && second === 0xff || first === 0 && second !== undefined) return "utf-16be";
  if (!(first === 0xff && second === 0xfe || second === 0)) return undefined;
  return bytes[2] === 0 && bytes[3] === 0 ? "utf-32" : "utf-16le";
}

/** Decodes exactly, or throws: text is never patched with replacement characters. */
export function decode(bytes: Uint8Array, charset: string | undefined, subject = "it"): string {
  if (charset === undefined) {
    // The lenient decoder is faster, and marks whatever it could not read.
    const text = lenient.decode(bytes);
    if (!text.includes("\uFFFD")) return text;
  }
  const decoder = charset === undefined ? utf8 : decoderFor(charset);
  try {
    return decoder.decode(bytes);
  } catch (cause) {
    const name = decoder.encoding.toUpperCase();
    const reason =
      `${subject} is not valid ${name}; send UTF-8, or name the charset in Content-Type`;
    throw new RequestBodyError(400, reason, { cause });
  }
}

function decoderFor(charset: string): typeof utf8 {
  if (/^utf-?8$/i.test(charset)) return utf8;
  try {
    return new TextDecoder(charset as "utf-8", { fatal: true });
  } catch {
    throw new RequestBodyError(415, `the charset ${quote(charset)} is not supported; send UTF-8`);
  }
}
