// deno-lint-ignore-file no-explicit-any
import { toRequest } from "./runtimes/node/request.ts";

type Fetch = (request: Request, connection: any) => Response | Promise<Response>;

/** Listens with the runtime's own server. */
export async function serve(
  app: Fetch | { fetch: Fetch; onStartup?(): unknown; onShutdown?(): unknown },
  options: { port?: number; hostname?: string; onStartup?(): unknown; onShutdown?(): unknown } = {},
): Promise<{ url: string; port: number; close(): Promise<void> }> {
  const { hostname = "127.0.0.1", port: wanted = 8000 } = options;
  const hooks = typeof app === "function" ? {} : app as typeof options;
  const handle: Fetch = "fetch" in app ? (r, c) => app.fetch(r, c) : app;
  const { Deno, Bun } = globalThis as any;
  await hooks.onStartup?.();
  await options.onStartup?.();
  let port: number, stop: () => unknown;
  if (Deno) {
    const controller = new AbortController();
    const server = Deno.serve(
      { port: wanted, hostname, signal: controller.signal, onListen() {} },
      (request: Request, { remoteAddr }: any) =>
        handle(request, {
          client: { host: remoteAddr.hostname, port: remoteAddr.port },
          basePath: "",
        }),
    );
    port = server.addr.port;
    stop = () => (controller.abort(), server.finished);
  } else if (Bun) {
    const server = Bun.serve({
      port: wanted,
      hostname,
      idleTimeout: 0,
      fetch(request: Request) {
        const peer = server.requestIP(request);
        return handle(request, { client: { host: peer.address, port: peer.port }, basePath: "" });
      },
    });
    port = server.port;
    stop = () => server.stop(true);
  } else {
    const { createServer } = await import("node:http");
    const { pipeline } = await import("node:stream/promises");
    const server = createServer(async (incoming, outgoing) => {
      const controller = new AbortController();
      outgoing.on("close", () => outgoing.writableFinished || controller.abort());
      const client = { host: incoming.socket.remoteAddress, port: incoming.socket.remotePort };
      try {
        const response = await handle(toRequest(incoming, controller.signal), {
          client,
          basePath: "",
        });
        outgoing.writeHead(response.status, [...response.headers].flat());
        if (response.body) await pipeline(response.body as any, outgoing);
        else outgoing.end();
      } catch {
        outgoing.destroy();
      }
    });
    await new Promise<void>((done, fail) =>
      server.once("error", fail).listen(wanted, hostname, done)
    );
    port = (server.address() as any).port;
    stop = () => new Promise((done) => (server.close(done), server.closeAllConnections()));
  }
  return {
    url: `http://${hostname}:${port}`,
    port,
    async close() {
      await stop();
      await options.onShutdown?.();
      await hooks.onShutdown?.();
    },
  };
}
