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
}

/** A row with the same key or unique value exists. */
export class UniqueViolationError extends ConstraintError {
  /** The name of the class. */
  override name = "UniqueViolationError";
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
