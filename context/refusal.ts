import type { ContextErrorResponse, MiddlewareValidationError } from "./errors.ts";
import { requestForUser } from "./fast-path.ts";

const bodies = new WeakMap<Response, Promise<ArrayBuffer | null>>();

/** A new response each time, since the body of a fixed one can be sent only once. */
export async function refusal(
  answer: ContextErrorResponse,
  { error, request }: { error: MiddlewareValidationError; request: Request },
): Promise<Response> {
  if (typeof answer === "function") return await answer(error, requestForUser(request));
  // Read before the body: Bun works out a default Content-Type from a body that is still there.
  const init = { status: answer.status, headers: new Headers(answer.headers) };
  if (!bodies.has(answer)) {
    bodies.set(answer, answer.body ? answer.arrayBuffer() : Promise.resolve(null));
  }
  return new Response((await bodies.get(answer))?.slice(0) ?? null, init);
}
