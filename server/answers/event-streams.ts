import type { Connection } from "../runtimes/adapter.ts";

/** The same event stream, except that a shutdown ends it and waits for its producer's cleanup. */
export function endOnShutdown(response: Response, connection: Connection): Response {
  const reader = response.body?.getReader();
  if (!reader) return response;
  const { server } = connection;
  const { report } = server.settings;
  let release: () => void;
  let open = true;

  function cancel(reason?: unknown): void {
    open = false;
    reader!.cancel(reason).catch(report).finally(release);
  }

  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      release = server.hold(() => {
        if (!open) return;
        cancel();
        connection.endStream(controller);
      });
    },
    async pull(controller) {
      try {
        const { done, value } = await reader.read();
        if (!open) return;
        if (!done) return controller.enqueue(value);
        controller.close();
      } catch (error) {
        controller.error(error);
      }
      open = false;
      release();
    },
    cancel,
  }, { highWaterMark: 0 });
  return new Response(body, response);
}
