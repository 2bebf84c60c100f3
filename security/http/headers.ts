import { copyResponse } from "./copy-response.ts";
import { type InfoSlice, inRouter } from "./middleware.ts";

/**
 * Applies `edit` to a response of this request's own. A router's `next()` gives one; any other may
 * be locked or shared between requests, and is copied.
 */
export function editHeaders(
  response: Response,
  info: InfoSlice | undefined,
  edit: (headers: Headers) => void,
): Response {
  if (response.status < 200) {
    try {
      response.headers.delete("x-crax-probe");
    } catch {
      return response; // A copy of an upgrade would no longer be tied to its socket.
    }
  } else if (!inRouter(info)) response = copyResponse(response);
  edit(response.headers);
  return response;
}

export function appendVary(headers: Headers, name: string): void {
  const present = headers.get("vary");
  if (!present) return headers.set("vary", name);
  const names = present.toLowerCase().split(",").map((each) => each.trim());
  if (names.includes("*") || names.includes(name.toLowerCase())) return;
  headers.set("vary", `${present}, ${name}`);
}

/** Whether text is fit to name a header, a method, a cookie or an authentication scheme. */
export function isToken(text: unknown): text is string {
  return typeof text === "string" && /^[\w!#$%&'*+.^`|~-]+$/.test(text);
}
