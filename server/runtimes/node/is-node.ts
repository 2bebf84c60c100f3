/** This adapter also runs on Deno and Bun, when they need a deadline for headers. */
export const IS_NODE = !("Deno" in globalThis || "Bun" in globalThis);
