import { combineRanges, parse } from "range-parser";

/** The first and last byte of a part of a file. */
export interface ByteRange {
  start: number;
  end: number;
}

interface Validators {
  etag: string;
  lastModified: string;
}

const MALFORMED = 1;
const UNSATISFIABLE = 2;

const isWeak = (tag: string) => tag.startsWith("W/");
const opaque = (tag: string) => isWeak(tag) ? tag.slice(2) : tag;

function listsTag(header: string, matches: (tag: string) => boolean): boolean {
  return header === "*" || (header.match(/(?:W\/)?"[^"]*"/g)?.some(matches) ?? false);
}

/** NaN, which fails every comparison, unless this is an HTTP date: `Date.parse` takes even "1". */
function parseDate(header: string | null): number {
  if (header === null || !/^[a-z]{3,9},? .* \d\d:\d\d:\d\d /i.test(header)) return NaN;
  return Date.parse(header.endsWith("GMT") ? header : `${header} GMT`);
}

/** The status that a GET's or HEAD's conditions call for, in the order of RFC 9110, 13.2.2. */
export function checkConditions(headers: Headers, current: Validators): 304 | 412 | undefined {
  const { etag, lastModified } = current;
  const match = headers.get("if-match");
  if (match !== null) {
    if (!listsTag(match, (tag) => tag === etag && !isWeak(tag))) return 412;
  } else {
    const since = headers.get("if-unmodified-since");
    if (since !== null && Date.parse(lastModified) > parseDate(since)) return 412;
  }
  const noneMatch = headers.get("if-none-match");
  if (noneMatch !== null) {
    return listsTag(noneMatch, (tag) => opaque(tag) === opaque(etag)) ? 304 : undefined;
  }
  const since = headers.get("if-modified-since");
  return since !== null && Date.parse(lastModified) <= parseDate(since) ? 304 : undefined;
}

/** The merged ranges to send: none if all lie past the end, undefined for the whole file. */
export function requestedRanges(
  headers: Headers,
  current: Validators & { size: number },
): readonly ByteRange[] | undefined {
  const header = headers.get("range");
  if (header === null) return undefined;
  const condition = headers.get("if-range");
  if (condition !== null) {
    if (isWeak(condition)) return undefined;
    if (condition !== current.etag && condition !== current.lastModified) return undefined;
  }
  const { code, type, ranges } = parse(current.size, header);
  if (type !== "bytes" || code & MALFORMED) return undefined;
  if (ranges.length === 0) return code & UNSATISFIABLE ? [] : undefined;
  return combineRanges(ranges);
}
