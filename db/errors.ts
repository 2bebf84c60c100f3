/** The database refused a statement or could not be reached. `cause` is the driver's error. */
export class DatabaseError extends Error {
  /** The name of the class. */
  override name = "DatabaseError";
  /** The engine's own code, such as "23505" or "ER_DUP_ENTRY". */
  readonly code: string | undefined;

  /** Takes the message, the engine's code and the driver's error. */
  constructor(
    message: string,
    { code, ...options }: { code?: string; cause?: unknown } = {},
  ) {
    super(message, options);
    this.code = code;
  }
}

/** What a client may be told of a refused write, in the shape of a Standard Schema's issue. */
export interface WriteIssue {
  /** The field's name, or nothing if no field is known to be at fault. */
  readonly path: readonly string[];
  /** What is wrong. It quotes no value. */
  readonly message: string;
}

/** The same message for each field, or for the whole row if there is none. */
export function issuesOn(fields: readonly string[], message: string): WriteIssue[] {
  return (fields.length ? fields.map((name) => [name]) : [[]]).map((path) => ({ path, message }));
}

/** A write broke a constraint. */
export class ConstraintError extends DatabaseError {
  /** The name of the class. */
  override name = "ConstraintError";
  /** The constraint's table, where the engine tells it. */
  table: string | undefined;
  /** The constraint's name, where the engine tells it. */
  constraint: string | undefined;
  /** The fields that the constraint covers, or none where the engine does not tell. */
  fields: readonly string[] = [];
  /** What is wrong with each field, fit to show. */
  issues: readonly WriteIssue[] = issuesOn([], "These values are not allowed");
  /** The HTTP status that suits `issues`: 409 for a taken value, and else 422. */
  readonly issueStatus: 409 | 422 = 422;
}

/** A row with the same key or unique value exists. */
export class UniqueViolationError extends ConstraintError {
  /** The name of the class. */
  override name = "UniqueViolationError";
  /** The value is taken. */
  override readonly issueStatus: 409 | 422 = 409;
}

/** A row refers to one that is missing, or is still referred to. */
export class ForeignKeyViolationError extends ConstraintError {
  /** The name of the class. */
  override name = "ForeignKeyViolationError";
}

/** A required field has no value. */
export class NotNullViolationError extends ConstraintError {
  /** The name of the class. */
  override name = "NotNullViolationError";
}

/** A row fails a check constraint. */
export class CheckViolationError extends ConstraintError {
  /** The name of the class. */
  override name = "CheckViolationError";
}

/** A value is of the wrong type, too long or out of range. */
export class FieldValueError extends DatabaseError {
  /** The name of the class. */
  override name = "FieldValueError";
  /** The field that the value was meant for, or none where that is unknown. */
  fields: readonly string[] = [];
  /** What is wrong with the field, fit to show. */
  issues: readonly WriteIssue[] = issuesOn([], "This value cannot be stored");
  /** The HTTP status that suits `issues`. */
  readonly issueStatus: 409 | 422 = 422;
}

/** A transaction was rolled back, or cannot go on. `cause` is the failure behind it. */
export class TransactionError extends DatabaseError {
  /** The name of the class. */
  override name = "TransactionError";
}

/** A deadlock or a serialization failure. The transaction may succeed if it is run again. */
export class TransactionConflictError extends DatabaseError {
  /** The name of the class. */
  override name = "TransactionConflictError";
}

/** The database settings are wrong or missing. */
export class DatabaseConfigError extends Error {
  /** The name of the class. */
  override name = "DatabaseConfigError";
}

function plainText(text: string, status: number): Response {
  return new Response(text, { status, headers: { "content-type": "text/plain; charset=utf-8" } });
}

/** `require` found no row. Thrown from a handler, it is answered with 404. */
export class RowNotFoundError extends Error {
  /** The name of the class. */
  override name = "RowNotFoundError";
  /** The HTTP status that answers it. */
  readonly status = 404;

  /** The answer, which does not name the model. */
  toResponse(): Response {
    return plainText("Not Found", this.status);
  }
}

/** A cursor is damaged, or from another order. Thrown from a handler, it is answered with 400. */
export class CursorError extends Error {
  /** The name of the class. */
  override name = "CursorError";
  /** The HTTP status that answers it. */
  readonly status = 400;

  /** Takes the failure behind it. */
  constructor(options?: { cause?: unknown }) {
    super("Cannot read the page: the cursor is not one of this list", options);
  }

  /** The answer. */
  toResponse(): Response {
    return plainText(this.message, this.status);
  }
}
