import type { ClientRequest, IncomingMessage } from "node:http";
import { forbidsBody } from "../content.ts";
import { HttpError } from "../http-error.ts";
import { download, upload } from "./bodies.ts";
import type { Call } from "./by-fetch.ts";
import { endToEnd, pairs } from "./headers.ts";

interface HttpCall extends Call {
  /** `false` opens a connection for this call alone. */
  readonly agent?: false;
}

const REPEATABLE = ["GET", "HEAD", "OPTIONS"];

function toResponse(answer: IncomingMessage, call: ClientRequest): Response {
  const status = answer.statusCode!;
  const headers = endToEnd(pairs(answer.rawHeaders));
  const hasBody = call.method !== "HEAD" && !forbidsBody(status);
  if (!hasBody) answer.resume();
  return new Response(hasBody ? download(answer, () => call.destroy()) : null, { status, headers });
}

/** Not by `fetch`, which decodes bodies, adds headers, and on Node keeps a whole upload. */
export async function proxyByHttp(
  request: Request,
  target: URL,
  { headers, timeout, agent }: HttpCall,
): Promise<Response> {
  const { method, body, signal } = request;
  const mayRepeat = !body && REPEATABLE.includes(method);
  const client = await (target.protocol === "https:" ? import("node:https") : import("node:http"));

  return await new Promise((resolve, reject) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isSettled = false;
    const call = client.request(target, { method, headers, agent });
    // Deno would repeat even a POST that has lost a reused connection.
    if (!mayRepeat) call.on("socket", () => Reflect.set(call, "reusedSocket", false));

    function settle(): void {
      isSettled = true;
      clearTimeout(timer);
    }

    function fail(error: unknown): void {
      settle();
      reject(error);
      call.destroy();
    }

    function startClock(): void {
      if (timeout > 0 && !isSettled) timer = setTimeout(() => fail(new HttpError(504)), timeout);
    }

    // 499 is what logs commonly show for a client that has left.
    const onAbort = () => fail(new HttpError(499, { cause: signal.reason }));
    function onError(cause: unknown): void {
      if (!isSettled) fail(new HttpError(502, { cause }));
    }

    function onLoss(cause: unknown): void {
      if (isSettled || !mayRepeat || !call.reusedSocket) return onError(cause);
      // The upstream may have closed a kept connection just as it was used again.
      settle();
      resolve(proxyByHttp(request, target, { headers, timeout, agent: false }));
    }

    call.on("error", onLoss).on("response", (answer) => {
      try {
        resolve(toResponse(answer, call));
        settle();
      } catch (error) {
        onError(error);
      }
    });
    call.on("close", () => {
      signal.removeEventListener("abort", onAbort);
      onLoss(new Error("The upstream closed the connection without an answer"));
    });
    if (signal.aborted) return onAbort();
    signal.addEventListener("abort", onAbort);
    if (body) return void upload(body, call).then(startClock, fail);
    call.end();
    startClock();
  });
}
