import { ConstraintError, FieldValueError, TransactionConflictError } from "@crax/db";
import { HttpError } from "@crax/responses";

export interface Issue {
  readonly field?: string | undefined;
  readonly message: string;
}

/** A write that was not made, for reasons that the user may read. */
export class Refusal extends Error {
  override name = "Refusal";
  readonly issues: readonly Issue[];

  constructor(issues: readonly Issue[] | string) {
    const list = typeof issues === "string" ? [{ message: issues }] : issues;
    super(list.map(({ field, message }) => field ? `${field}: ${message}` : message).join("; "));
    this.issues = list;
  }
}

/** Runs `work`, and turns what the database refuses into a `Refusal`. */
export async function refusing<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof TransactionConflictError) {
      throw new Refusal("Someone else was changing the same rows. Try again");
    }
    if (!(error instanceof ConstraintError || error instanceof FieldValueError)) throw error;
    throw new Refusal(error.issues.map(({ path, message }) => ({ field: path[0], message })));
  }
}

/** Runs the user's hook. If it throws an `HttpError` of the client's making, the form shows that. */
export async function heeding<Result>(hook: () => Result): Promise<Awaited<Result>> {
  try {
    return await hook();
  } catch (error) {
    const isRefusal = error instanceof HttpError && error.status >= 400 && error.status < 500;
    throw isRefusal ? new Refusal(error.message) : error;
  }
}
