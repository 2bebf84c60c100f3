// What every contestant is given, and the constants that make their work the same.

export type WorkloadName = "text" | "params" | "zod" | "middleware" | "static" | "page";

export interface Setup {
  /** Each process serves one workload, so that none is shaped by the code of another. */
  workload: WorkloadName;
  port: number;
  /** Holds `static/file.bin`. */
  publicFolder: string;
  databaseUrl: string;
}

/** The default export of a contestant's module. */
export type StartServer = (setup: Setup) => unknown;

export const HOSTNAME = "127.0.0.1";
export const GREETING = "Hello, World!";
export const POOL_SIZE = 5;
export const PAGE_ROWS = 20;
export const TEMPLATE_FOLDER = new URL("./templates", import.meta.url);

/** Registered before the timed route. Half are literal and half take a parameter. */
export const OTHER_ROUTES: readonly string[] = Array.from(
  { length: 200 },
  (_, index) => index % 2 ? `/section${index}/:id/edit` : `/section${index}/list`,
);
