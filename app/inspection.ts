/** Set by a command that loads the application only to look at it. It gets the one that starts. */
export const INSPECTOR: unique symbol = Symbol.for("crax.inspector");

export const inspection = globalThis as { [INSPECTOR]?: (app: object) => void };
