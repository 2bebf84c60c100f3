import { delay, within } from "../deadline.ts";
import type { Listener } from "../runtimes/adapter.ts";
import type { ServerState } from "./server-state.ts";

const LULL_TICK = 20;
const QUIET_TICKS = 3;
const LONGEST_WAIT = 500;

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
  const endLull = await awaitLull(state);
  const stopped = listener.stop();
  endLull();
  state.endHeld();
  await within(stopped.then(() => state.released()), {
    milliseconds: shutdownTimeout,
    late() {
      report(new Error(`Cannot shut down gracefully: still busy after ${shutdownTimeout} ms`));
      listener.destroy();
    },
  });
}

/**
 * A request that is in transit as its connection closes is lost, and a proxy will not retry a POST.
 * So answers are held back until requests stop coming: by then the proxy has no idle connection
 * left to use, and its clients are waiting. Returns the function that lets the answers go.
 */
async function awaitLull(state: ServerState): Promise<() => void> {
  let release: () => void;
  const lull = state.lull = {
    arrivals: 0,
    over: new Promise<void>((resolve) => release = resolve),
  };
  const deadline = performance.now() + LONGEST_WAIT;
  for (let quiet = 0; quiet < QUIET_TICKS && performance.now() < deadline;) {
    lull.arrivals = 0;
    await delay(LULL_TICK);
    quiet = lull.arrivals === 0 ? quiet + 1 : 0;
  }
  return () => {
    state.lull = undefined;
    // A runtime may close its port a moment later, and the waiting clients would race it.
    setTimeout(release, LULL_TICK);
  };
}
