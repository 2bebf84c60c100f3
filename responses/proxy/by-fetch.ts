import { HttpError } from "../http-error.ts";
import { endToEnd } from "./headers.ts";

export interface Call {
  readonly headers: Record<string, string>;
  readonly timeout: number;
}

/**
 * The proxy of workerd, whose `node:http` is `fetch` underneath and hides that it decodes. There a
 * body that nothing reads passes as it came, and one that is read is encoded again as labelled.
 */
export async function proxyByFetch(
  request: Request,
  target: URL,
  { headers, timeout }: Call,
): Promise<Response> {
  const clock = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isSettled = false;
  function startClock(): void {
    if (timeout > 0 && !isSettled) timer = setTimeout(() => clock.abort(), timeout);
  }

  let { body } = request;
  if (body) {
    // workerd takes a request's length from the stream, and never from the header.
    const length = headers["content-length"];
    const Sized = Reflect.get(globalThis, "FixedLengthStream");
    const pipe: TransformStream = length ? new Sized(Number(length)) : new TransformStream();
    // A failure reaches `fetch` through the other end.
    body.pipeTo(pipe.writable).then(startClock, () => {});
    body = pipe.readable;
  } else startClock();

  try {
    const signal = AbortSignal.any([request.signal, clock.signal]);
    const { method } = request;
    const answer = await fetch(target, { method, headers, body, signal, redirect: "manual" });
    return new Response(answer.body, { status: answer.status, headers: endToEnd(answer.headers) });
  } catch (cause) {
    throw new HttpError(clock.signal.aborted ? 504 : request.signal.aborted ? 499 : 502, { cause });
  } finally {
    isSettled = true;
    clearTimeout(timer);
  }
}
