import { RequestValidationError, type ValidationIssue } from "./errors.ts";
import { isObject } from "./schemas/shape.ts";

/** What a database's error says about the values that it refused. Any library's error may. */
interface RefusedWrite {
  readonly issues: readonly {
    readonly path: readonly (string | number)[];
    readonly message: string;
  }[];
  readonly issueStatus: number;
}

/** On an error, the one that a router answers with if no handler of its class takes it. */
export const EXPECTED: unique symbol = Symbol.for("crax.expected");

function isRefusedWrite(error: unknown): error is RefusedWrite {
  return isObject(error) && typeof error.issueStatus === "number" && Array.isArray(error.issues);
}

/**
 * The error as the client's fault, if it is about a field of the body. `nameOf` gives a field's
 * name on the wire, or undefined if the client has no say in it: then the fault is the handler's.
 */
export function clientFault(
  error: unknown,
  nameOf: (field: string) => string | undefined,
): RequestValidationError | undefined {
  // A transaction in which the error was caught fails with it as the cause.
  const refused = [error, (error as Error | undefined)?.cause].find(isRefusedWrite);
  if (!refused) return undefined;
  const status = refused.issueStatus;
  const issues = refused.issues.flatMap(
    ({ path: [field, ...rest], message }): ValidationIssue[] => {
      const name = field === undefined ? undefined : nameOf(String(field));
      const type = status === 409 ? "taken" : "invalid";
      return name === undefined ? [] : [{ loc: [name, ...rest], msg: message, type, in: "body" }];
    },
  );
  return issues.length > 0 ? new RequestValidationError(issues, { status }) : undefined;
}
