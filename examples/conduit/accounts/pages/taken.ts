import { UniqueViolationError } from "@crax/crax";

/** A form's errors for a name or an address that is in use. Any other error is thrown on. */
export function takenErrors(error: unknown): Record<string, string[]> {
  if (!(error instanceof UniqueViolationError)) throw error;
  return Object.fromEntries(error.fields.map((name) => [name, ["This is already taken"]]));
}
