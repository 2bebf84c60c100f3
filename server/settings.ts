import type { ServeOptions } from "./options.ts";

/** The longest delay that `setTimeout` honours. */
export const MAX_DELAY = 2 ** 31 - 1;

/** Returns a function that refuses an option unless it is absent or a whole number in range. */
export function rangeCheck(action: string) {
  return (options: Record<string, unknown>, [min, max]: [number, number]): void => {
    for (const [name, value] of Object.entries(options)) {
      if (value === undefined) continue;
      const whole = Number.isInteger(value) || value === Infinity;
      if (whole && (value as number) >= min && (value as number) <= max) continue;
      const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
      const shown = typeof value === "string" ? JSON.stringify(value) : String(value);
      throw new RangeError(
        `Cannot ${action}: "${name}" must be a whole number ${range}, not ${shown}`,
      );
    }
  };
}

/** Returns a function that refuses a misspelt option, which would leave a protection off. */
export function nameCheck(action: string) {
  return (options: object | undefined, known: string): void => {
    const names = known.split(" ");
    const unknown = Object.keys(options ?? {}).find((name) => !names.includes(name));
    if (unknown === undefined) return;
    throw new TypeError(`Cannot ${action}: "${unknown}" is not one of ${names.join(", ")}`);
  };
}

const OPTIONS = "port hostname tls bodyLimit timeouts proxy health workers onStartup onShutdown " +
  "signals shutdownDelay shutdownTimeout onError";

type Defaulted = "port" | "hostname" | "bodyLimit" | "shutdownDelay" | "shutdownTimeout";

export type Settings = ServeOptions & Required<Pick<ServeOptions, Defaulted>> & {
  idleTimeout: number;
  bodyTimeout: number;
  report(error: unknown): void;
};

/** Checks the options and fills in the defaults. */
export function toSettings(options: ServeOptions): Settings {
  const {
    port = 8000,
    hostname = "127.0.0.1",
    bodyLimit = 32 * 1024 * 1024,
    shutdownDelay = 0,
    shutdownTimeout = 10_000,
    timeouts,
    workers,
    tls,
    onError,
  } = options;
  const checkNames = nameCheck("serve");
  checkNames(options, OPTIONS);
  checkNames(timeouts, "idle headers body handler");
  checkNames(options.proxy, "trusted basePath");
  const check = rangeCheck("serve");
  check({ port }, [0, 65535]);
  check({ bodyLimit }, [0, Infinity]);
  check({ shutdownDelay, shutdownTimeout }, [0, MAX_DELAY]);
  for (const [name, value] of Object.entries(timeouts ?? {})) {
    const isRemoved = value === Infinity && name !== "handler";
    if (!isRemoved) check({ [`timeouts.${name}`]: value }, [1, MAX_DELAY]);
  }
  const { idle: idleTimeout = 60_000, body: bodyTimeout = idleTimeout } = timeouts ?? {};
  if (workers !== "auto") check({ workers }, [1, 1024]);
  // The runtimes read an empty name as "every interface".
  if (!hostname) throw new TypeError('Cannot serve: "hostname" is empty');
  for (const part of tls ? ["cert", "key"] as const : []) {
    if (typeof tls![part] === "string" && tls![part].includes("-----BEGIN")) continue;
    throw new TypeError(`Cannot serve: "tls.${part}" is not PEM text; pass the file's contents`);
  }

  function report(error: unknown): void {
    try {
      if (onError) onError(error);
      else console.error(error);
    } catch (failure) {
      console.error(error, failure);
    }
  }
  return {
    ...options,
    port,
    hostname,
    bodyLimit,
    shutdownDelay,
    shutdownTimeout,
    idleTimeout,
    bodyTimeout,
    report,
  };
}
