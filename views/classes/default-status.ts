import { hasResponse } from "../convert-value.ts";
import type { ViewInfo } from "../info.ts";

const CREATED = { status: 201 };

/** Runs `next` on a value or on a promise's result, with no new promise for a plain value. */
export function andThen<Result>(
  value: unknown,
  next: (value: unknown) => Result | Promise<Result>,
): Result | Promise<Result> {
  const pending = typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
  return pending ? Promise.resolve(value).then(next) : next(value);
}

/** Whether it has `toResponse()`, or is a response, of any library. */
function hasOwnStatus(value: unknown): boolean {
  const { status, arrayBuffer } = Object(value);
  return hasResponse(value) || (typeof status === "number" && typeof arrayBuffer === "function");
}

/** Converts what a view's method returned, with the default status of the HTTP method. */
export function respondTo(method: string, value: unknown, info: ViewInfo): Response {
  if (value === undefined) {
    const status = method === "POST" ? 201 : method === "GET" || method === "HEAD" ? 200 : 204;
    return new Response(null, { status });
  }
  if (method !== "POST" || hasOwnStatus(value)) return info.respond(value);
  if (typeof value === "string" || Array.isArray(value) || value?.constructor === Object) {
    return info.respond(value, CREATED);
  }
  // The converter of a class may choose its own status, which a 201 must not replace.
  const response = info.respond(value);
  if (response.status !== 200) return response;
  const { headers, body } = response;
  return new Response(body, { status: 201, headers });
}
