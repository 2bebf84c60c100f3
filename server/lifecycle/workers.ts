import type { ChildProcess } from "node:child_process";
import { type AddressInfo, createServer } from "node:net";
import { availableParallelism } from "node:os";
import process from "node:process";
import { within } from "../deadline.ts";
import { explainListenFailure } from "../runtimes/listen.ts";
import type { Settings } from "../settings.ts";
import { forkWorker } from "../runtimes/fork.ts";
import type { Started } from "./shutdown.ts";

const PORT_VARIABLE = "CRAX_WORKER_PORT";
const READY = "crax:ready";
const CLOSE = "crax:close";
/** What a worker's shutdown hooks get, beyond the shutdown's own time, before it is killed. */
const HOOK_ALLOWANCE = 5000;
/** A worker that lived for less than this counts as crashing, and is replaced ever more slowly. */
const STABLE_AFTER = 5000;

let used = false;

/** In the first process, runs this program again in workers. In each of those, calls `start`. */
export function withWorkers(
  settings: Settings,
  start: (port: number) => Promise<Started>,
): Promise<Started> {
  if (used) throw new Error('Cannot serve: a program can start only one server with "workers"');
  used = true;
  const port = process.env[PORT_VARIABLE];
  if (port === undefined || !process.send) return supervise(settings);
  // The worker's own children are not workers.
  delete process.env[PORT_VARIABLE];
  return work(start(Number(port)), settings);
}

async function work(starting: Promise<Started>, { report }: Settings): Promise<Started> {
  let closing: Promise<void> | undefined;
  const close = () => closing ??= starting.then((server) => server.close());
  const leave = () =>
    close().then(() => process.exit(0), (error) => {
      report(error);
      process.exit(1);
    });
  const { port } = await starting;
  process.on("message", (message) => message === CLOSE && leave());
  process.on("disconnect", leave);
  if (process.connected) process.send!(READY);
  else leave();
  return { port, close };
}

/** Workers share their port with anyone, so only a plain bind can tell that it is taken. */
function findPort({ port, hostname }: Settings): Promise<number> {
  return new Promise((resolve, reject) => {
    const probe = createServer((socket) => socket.destroy());
    probe.on("error", (error) => reject(explainListenFailure(error, { hostname, port })));
    probe.listen(port, hostname, () => {
      const address = probe.address() as AddressInfo;
      probe.close(() => resolve(address.port));
    });
  });
}

async function supervise(settings: Settings): Promise<Started> {
  const { workers, report, shutdownDelay, shutdownTimeout } = settings;
  const port = await findPort(settings);
  const running = new Map<ChildProcess, { ready: boolean; exit: Promise<string> }>();
  const timers = new Set<ReturnType<typeof setTimeout>>();
  let phase: "starting" | "serving" | "closing" = "starting";

  const dismiss = (worker: ChildProcess) => worker.connected && worker.send(CLOSE, () => {});

  /** Resolves to nothing when the worker listens, or to how it ended if it never does. */
  function fork(crashes: number): Promise<string | undefined> {
    const born = performance.now();
    const worker = forkWorker({ [PORT_VARIABLE]: String(port) }).on("error", report);
    const exit = new Promise<string>((resolve) =>
      worker.once("exit", (code, signal) => resolve(signal ?? `code ${code}`))
    );
    const entry = { ready: false, exit };
    running.set(worker, entry);
    exit.then((how) => {
      running.delete(worker);
      if (phase === "closing" || (phase === "starting" && !entry.ready)) return;
      if (performance.now() - born > STABLE_AFTER) crashes = 0;
      const wait = Math.min(100 * 2 ** crashes, STABLE_AFTER);
      report(
        new Error(`Worker ${worker.pid} ended with ${how}: replacing it in ${wait} ms`),
      );
      const timer = setTimeout(() => {
        timers.delete(timer);
        fork(crashes + 1);
      }, wait);
      timers.add(timer);
    });
    return new Promise((resolve) => {
      exit.then(resolve);
      worker.on("message", (message) => {
        if (message !== READY) return;
        entry.ready = true;
        if (phase === "closing") dismiss(worker);
        resolve(undefined);
      });
    });
  }

  async function close(): Promise<void> {
    phase = "closing";
    timers.forEach(clearTimeout);
    const endings = await Promise.all([...running].map(([worker, { ready, exit }]) => {
      if (ready) dismiss(worker);
      return within(exit, {
        milliseconds: Math.min(shutdownDelay + shutdownTimeout + HOOK_ALLOWANCE, 2 ** 31 - 1),
        late: () => (worker.kill("SIGKILL"), "SIGKILL"),
      });
    }));
    const failure = endings.find((how) => how !== "code 0");
    if (failure) throw new Error(`Cannot shut down gracefully: a worker ended with ${failure}`);
  }

  const length = workers === "auto" ? availableParallelism() : workers!;
  const failure = (await Promise.all(Array.from({ length }, () => fork(0)))).find(Boolean);
  if (failure) {
    await close().catch(report);
    throw new Error(`Cannot start workers: one ended with ${failure} before it listened`);
  }
  phase = "serving";
  return { port, close };
}
