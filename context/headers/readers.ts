import { parse } from "content-type";
import { parseCookie } from "cookie";
import { parseHttpDate } from "./http-date.ts";

/** A parsed `Content-Type` header. */
export interface RequestContentType {
  /** The media type in lower case, as in `text/html`. */
  readonly type: string;
  /** The parameters, such as `charset`, by lower-case name. */
  readonly parameters: Readonly<Record<string, string | undefined>>;
}

/** The request's `Content-Type`, or undefined if it is absent or names no media type. */
export function getContentType(request: Request): RequestContentType | undefined {
  const { type, parameters } = parse(request.headers.get("content-type") ?? "");
  return /^[^\s/,]+\/[^\s/,]+$/.test(type) ? { type, parameters: { ...parameters } } : undefined;
}

/** The length that the client declares for the body, or undefined if it declares none. */
export function getContentLength(request: Request): number | undefined {
  const text = request.headers.get("content-length") ?? "";
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

/** The request's `Date`, or undefined if it is absent or not an HTTP date. */
export function getRequestDate(request: Request): Date | undefined {
  return parseHttpDate(request.headers.get("date") ?? "");
}

/** The request's `Referer`, resolved against its URL; undefined unless that is an HTTP(S) URL. */
export function getReferrer(request: Request): URL | undefined {
  const text = request.headers.get("referer");
  if (!text || !URL.canParse(text, request.url)) return undefined;
  const url = new URL(text, request.url);
  return url.protocol === "https:" || url.protocol === "http:" ? url : undefined;
}

/** The request's cookies, decoded. Of two with one name the first counts. */
export function getCookies(request: Request): Record<string, string | undefined> {
  return parseCookie(request.headers.get("cookie") ?? "");
}
