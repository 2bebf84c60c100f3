import { type ContextErrorResponse, DateFormatError } from "../errors.ts";
import { parseHttpDate } from "../headers/http-date.ts";
import { builtInPlugin, type ContextPlugin, HeaderKeys, headerName } from "./plugin.ts";

/** A plugin that keeps a header's value, or null, under the header's name. */
export function headerPlugin(key: string): ContextPlugin<string | null> {
  const name = headerName(key);
  return builtInPlugin({ key, processRequest: (request) => request.headers.get(name) });
}

/** Keeps `X-API-Key`. It does not check the key. */
export function apiKey(): ContextPlugin<string | null> {
  return headerPlugin(HeaderKeys.apiKey);
}

/** Keeps `User-Agent`. */
export function userAgent(): ContextPlugin<string | null> {
  return headerPlugin(HeaderKeys.userAgent);
}

/** Keeps `X-Forwarded-For` as it was sent. Any client can set it: decide by `info.client`. */
export function forwardedFor(): ContextPlugin<string | null> {
  return headerPlugin(HeaderKeys.forwardedFor);
}

/** Keeps `Date` as a `Date`, or null, and refuses a request whose date cannot be read. */
export function dateHeader(
  options: { errorResponse?: ContextErrorResponse } = {},
): ContextPlugin<Date | null> {
  return builtInPlugin({
    key: HeaderKeys.date,
    errorResponse: options.errorResponse,
    processRequest(request) {
      const text = request.headers.get("date");
      if (!text) return null;
      const date = parseHttpDate(text);
      if (date) return date;
      throw new DateFormatError(
        'Cannot read header Date: it is not a date like "Wed, 01 Jan 2020 04:27:12 GMT"',
      );
    },
  });
}
