/** A migration could not be made, planned or applied. The message says what state things are in. */
export class MigrationError extends Error {
  override name = "MigrationError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
