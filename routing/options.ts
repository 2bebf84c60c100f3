export const ROUTE_OPTIONS = ["name", "middleware", "tags", "meta"];
export const METHOD_OPTIONS = [...ROUTE_OPTIONS, "methods"];
export const MOUNT_OPTIONS = [...ROUTE_OPTIONS, "keepPrefix"];
export const ROW_OPTIONS = [...METHOD_OPTIONS, "path", "handler"];
export const ROUTER_OPTIONS = ["routes", "middleware", "tags", "meta", "debug", "logError"];

/** A guard in the place of the options, or under a misspelt name, would leave its routes open. */
export function checkOptions(options: unknown, action: string, known: readonly string[]): void {
  if (options === undefined) return;
  if (typeof options !== "object" || Array.isArray(options)) {
    const given = Array.isArray(options) ? "list" : typeof options;
    throw new TypeError(
      `Cannot ${action}: a ${given} stands for its options; middleware goes in { middleware: [...] }`,
    );
  }
  const unknown = Object.keys(options ?? {}).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new TypeError(
    `Cannot ${action}: "${unknown}" is not one of its options (${known.join(", ")})`,
  );
}
