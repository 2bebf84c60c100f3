import { type InfoSlice, inRouter } from "./middleware.ts";

/** Applies `edit` to the response, or to a copy if its headers are locked. */
export function editHeaders(
  response: Response,
  info: InfoSlice | undefined,
  edit: (headers: Headers) => void,
): Response {
  if (response.status < 200 || !inRouter(info)) {
    try {
      response.headers.delete("x-crax-probe");
    } catch {
      // A copy of an upgrade would no longer be tied to its socket.
      if (response.status < 200) return response;
      response = new Response(response.body, response);
    }
  }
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
