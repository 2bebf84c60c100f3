/** Whether a Crax router, with its error handlers, stands behind this `info`. */
export function inRouter(info: unknown): boolean {
  return typeof (info as { respond?: unknown } | undefined)?.respond === "function";
}
