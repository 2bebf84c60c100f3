import { plainText } from "../server-error.ts";

const FORBIDDEN = new Set(["TRACE", "TRACK", "CONNECT"]);

/** The answer to a method that a `Request` cannot hold, or would silently respell. */
export function refuseMethod(method: string): Response | undefined {
  if (method === "GET" || method === "POST") return undefined;
  if (method !== method.toUpperCase()) {
    return plainText(400, "Cannot read request: its method is not in upper case");
  }
  if (!FORBIDDEN.has(method)) return undefined;
  const response = plainText(405, `Cannot answer ${method}: the server does not support it`);
  response.headers.set("allow", "GET, HEAD, POST, PUT, PATCH, DELETE, OPTIONS");
  return response;
}
