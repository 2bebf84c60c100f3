import { delay, within } from "../deadline.ts";
import type { Listener } from "../runtimes/adapter.ts";
import type { ServerState } from "./server-state.ts";

/** A single server or a group of workers, once it listens. */
export interface Started {
  port: number;
  close(): Promise<void>;
}

/** Stops listening, ends sockets and event streams, and waits for the other requests. */
export async function gracefulShutdown(listener: Listener, state: ServerState): Promise<void> {
  const { shutdownDelay, shutdownTimeout, report } = state.settings;
  state.draining = true;
  if (shutdownDelay > 0) await delay(shutdownDelay);
  const stopped = listener.stop();
  state.endHeld();
  await within(stopped.then(() => state.released()), {
    milliseconds: shutdownTimeout,
    late() {
      report(new Error(`Cannot shut down gracefully: still busy after ${shutdownTimeout} ms`));
      listener.destroy();
    },
  });
}
