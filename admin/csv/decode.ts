import { Unreadable } from "./unreadable.ts";

/** What a file that is not Unicode may be in. The first is assumed until another is chosen. */
export const CODE_PAGES: ReadonlyMap<string, string> = new Map([
  ["windows-1252", "Western European (Windows-1252)"],
  ["macintosh", "Western European (Mac)"],
  ["windows-1250", "Central European (Windows-1250)"],
  ["windows-1251", "Cyrillic (Windows-1251)"],
  ["windows-1253", "Greek (Windows-1253)"],
  ["windows-1254", "Turkish (Windows-1254)"],
  ["windows-1255", "Hebrew (Windows-1255)"],
  ["windows-1256", "Arabic (Windows-1256)"],
  ["windows-1257", "Baltic (Windows-1257)"],
  ["shift_jis", "Japanese (Shift JIS)"],
  ["gbk", "Simplified Chinese (GBK)"],
  ["big5", "Traditional Chinese (Big5)"],
  ["euc-kr", "Korean (EUC-KR)"],
]);

const SAVE_AGAIN = "Save it as “CSV UTF-8” and choose that file.";

const OTHER_FORMATS: [what: string, start: number[]][] = [
  ["a workbook or an archive", [0x50, 0x4b, 0x03, 0x04]],
  ["a workbook", [0xd0, 0xcf, 0x11, 0xe0]],
  ["an archive", [0x1f, 0x8b]],
  ["in UTF-32", [0xff, 0xfe, 0, 0]],
  ["in UTF-32", [0, 0, 0xfe, 0xff]],
];

function startsWith(bytes: Uint8Array, start: number[]): boolean {
  return start.every((byte, at) => bytes[at] === byte);
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xef, 0xbb, 0xbf])) return "utf-8";
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  // Without a mark, UTF-16 shows in the zero byte of each Latin letter, digit and separator.
  const head = bytes.subarray(0, 1024);
  const zeros = (side: number) => head.filter((byte, at) => !byte && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) * 10 > head.length) return odd > even ? "utf-16le" : "utf-16be";
}

function strictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Given all at once, some versions of Node read Windows-1252 as Latin-1 and lose "€".
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

function refuseDamaged(encoding: string, bytes: Uint8Array): never {
  const [intact] = new TextDecoder(encoding).decode(bytes).split("\ufffd", 1);
  const line = intact!.split(/\r\n?|\n/).length;
  throw new Unreadable(`Line ${line} of the file is not ${encoding.toUpperCase()}. ${SAVE_AGAIN}`);
}

/** A code page would turn each of the sound characters in such a file into two or three others. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const foreign = new TextDecoder().decode(bytes).replace(/\p{ASCII}+/gu, "");
  return foreign.replaceAll("\ufffd", "").length * 2 >= foreign.length;
}

/** A file's text, and the code page that it was read in if it is not Unicode. */
export function decode(bytes: Uint8Array, chosen = ""): { text: string; codePage?: string } {
  const [other] = OTHER_FORMATS.find(([, start]) => startsWith(bytes, start)) ?? [];
  if (other) throw new Unreadable(`The file is ${other}. ${SAVE_AGAIN}`);
  const marked = markedEncoding(bytes);
  const text = strictly(marked ?? "utf-8", bytes);
  if (text !== undefined) return { text };
  if (marked || isMostlyUtf8(bytes)) refuseDamaged(marked ?? "utf-8", bytes);
  const codePage = CODE_PAGES.has(chosen) ? chosen : "windows-1252";
  return { text: strictly(codePage, bytes) ?? refuseDamaged(codePage, bytes), codePage };
}
