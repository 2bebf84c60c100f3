import { within } from "../deadline.ts";
import type { Connection, Handle } from "../runtimes/adapter.ts";
import { ServerError } from "../server-error.ts";
import type { Settings } from "../settings.ts";
import { rebuild } from "./rebuild.ts";

/** Enforces the body limit and timeout. A body of declared size is wrapped only for the timeout. */
export function guardBody(handle: Handle, { bodyLimit, timeouts }: Settings): Handle {
  const timeout = timeouts?.body;
  if (bodyLimit === Infinity && !timeout) return handle;
  const tooLarge = () =>
    new ServerError(413, `Cannot read request body: it is over the limit of ${bodyLimit} bytes`);

  function stalled(): never {
    throw new ServerError(408, `Cannot read request body: nothing arrived for ${timeout} ms`);
  }

  function handleWatched(request: Request, connection: Connection) {
    // Taken on demand: Deno discards a body by itself only if nobody has touched it.
    let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
    let size = 0;
    let failure: ServerError | undefined;
    const body = new ReadableStream<Uint8Array>({
      async pull(controller) {
        try {
          reader ??= request.body?.getReader();
          if (!reader) return controller.close();
          const read = reader.read();
          const { done, value } =
            await (timeout ? within(read, { milliseconds: timeout, late: stalled }) : read);
          if (done) return controller.close();
          if ((size += value.byteLength) > bodyLimit) throw tooLarge();
          controller.enqueue(value);
        } catch (error) {
          if (error instanceof ServerError) failure = error;
          reader?.cancel().catch(() => {});
          throw error;
        }
      },
      cancel: (reason) => reader?.cancel(reason),
    }, { highWaterMark: 0 });

    // A foreign application takes the error for a broken body or a bug, and answers 400 or 500.
    function correct(response: Response): Response {
      if (!failure || response.status === failure.status) return response;
      response.body?.cancel().catch(() => {});
      return failure.toResponse();
    }
    const answer = handle(rebuild(request, { body }), connection);
    return answer instanceof Response ? answer : Promise.resolve(answer).then(correct, (error) => {
      throw failure ?? error;
    });
  }

  return (request, connection) => {
    const { method } = request;
    if (method === "GET" || method === "HEAD") return handle(request, connection);
    const { headers } = request;
    if (headers.get("transfer-encoding") !== null) return handleWatched(request, connection);
    const declared = headers.get("content-length");
    if (Number(declared) > bodyLimit) return tooLarge().toResponse();
    // HTTP/2 needs neither header.
    const watched = declared === null ? request.body : timeout && Number(declared) > 0;
    return watched ? handleWatched(request, connection) : handle(request, connection);
  };
}
