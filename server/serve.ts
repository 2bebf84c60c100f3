import { gracefulShutdown } from "./lifecycle/shutdown.ts";
import { ServerState } from "./lifecycle/server-state.ts";
import { closeOnSignals } from "./lifecycle/signals.ts";
import type { RunningServer, ServeOptions, ServerApp, ServerHooks } from "./options.ts";
import { createPipeline } from "./requests/pipeline.ts";
import { authority } from "./runtimes/authority.ts";
import { listen } from "./runtimes/listen.ts";
import { type Settings, toSettings } from "./settings.ts";
import type { Started } from "./lifecycle/shutdown.ts";

/** Serves `app` on the runtime's own HTTP server. Resolves once the port is open. */
export async function serve(app: ServerApp, options: ServeOptions = {}): Promise<RunningServer> {
  const settings = toSettings(options);
  const state = new ServerState(settings);
  const started = settings.workers === undefined
    ? await start(app, state)
    : await (await import("./lifecycle/workers.ts")).withWorkers(
      settings,
      (port) => start(app, state, port),
    );

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => closing ??= started.close().finally(() => forget?.());
  const forget = settings.signals === false ? undefined : closeOnSignals(close, settings.report);
  const { port } = started;
  return { url: origin(settings, port), port, close, [Symbol.asyncDispose]: close };
}

async function start(app: ServerApp, state: ServerState, sharedPort?: number): Promise<Started> {
  const { settings } = state;
  const handle = await createPipeline(app, state);
  const started: ServerHooks[] = [];

  // Every hook whose start-up ran gets its shutdown, in reverse order, whatever the others do.
  async function runShutdownHooks(): Promise<void> {
    const errors: unknown[] = [];
    for (const hooks of started.reverse()) {
      try {
        await hooks.onShutdown?.();
      } catch (error) {
        errors.push(error);
      }
    }
    errors.slice(1).forEach(settings.report);
    if (errors.length > 0) throw errors[0];
  }

  try {
    for (const hooks of [app as ServerHooks, settings]) {
      await hooks.onStartup?.();
      started.push(hooks);
    }
    const port = sharedPort ?? settings.port;
    const listener = await listen(handle, { state, port, shared: sharedPort !== undefined });
    return {
      port: listener.port,
      close: () => gracefulShutdown(listener, state).then(runShutdownHooks),
    };
  } catch (error) {
    await runShutdownHooks().catch(settings.report);
    throw error;
  }
}

function origin({ tls, hostname }: Settings, port: number): string {
  const host = hostname === "0.0.0.0" ? "127.0.0.1" : hostname === "::" ? "::1" : hostname;
  return `${tls ? "https" : "http"}://${authority(host, port)}`;
}
