/** A migration could not be made, planned or applied. The message says what state things are in. */
export class MigrationError extends Error {
  /** The name of the class. */
  override name = "MigrationError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Why a value was refused, for a message that names its column already. */
export function reasonOf(error: unknown): string {
  return messageOf(error).replace(/^Cannot use the value for "[^"]*": /, "");
}
