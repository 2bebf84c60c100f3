import process from "node:process";

const SIGNALS = ["SIGTERM", "SIGINT"] as const;
/** Task runners forward the signal that the terminal has already sent to the whole group. */
const ECHO_WINDOW = 1000;

const servers = new Set<() => Promise<boolean>>();
let firstSignalAt: number | undefined;

async function onSignal(): Promise<void> {
  if (firstSignalAt !== undefined) {
    if (performance.now() - firstSignalAt > ECHO_WINDOW) process.exit(1);
    return;
  }
  firstSignalAt = performance.now();
  const clean = await Promise.all([...servers].map((close) => close()));
  process.exit(clean.every(Boolean) ? undefined : 1);
}

/** Ends the process on a signal, once every server has closed. Returns the way to opt out again. */
export function closeOnSignals(
  close: () => Promise<void>,
  report: (error: unknown) => void,
): () => void {
  const entry = () =>
    close().then(() => true, (error) => {
      report(error);
      return false;
    });
  if (servers.size === 0) { for (const signal of SIGNALS) process.on(signal, onSignal); }
  servers.add(entry);
  return () => {
    servers.delete(entry);
    // Deno lets a signal kill the process if its listener goes while it is being handled.
    if (servers.size > 0 || firstSignalAt !== undefined) return;
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}
