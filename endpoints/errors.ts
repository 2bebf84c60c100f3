/** The part of a request that a value came from. */
export type RequestPart = "path" | "query" | "header" | "cookie" | "body";

/** One problem with a request. */
export interface ValidationIssue {
  /** The keys that lead to the value, as the client names them. */
  readonly loc: readonly (string | number)[];
  /** The schema's message. */
  readonly msg: string;
  /** `"missing"`, or the schema library's code for the problem. */
  readonly type: string;
  /** Where the value came from. */
  readonly in: RequestPart;
}

/** What was typed into a form, by field name. A repeated field is a list. */
export type FormValues = Record<string, string | string[] | undefined>;

/** Messages by field name. Those about the whole form are under `""`. */
export type FormErrors = Record<string, string[] | undefined>;

/** A request did not fit its schemas: 404 if the path is at fault, else 422. */
export class RequestValidationError extends Error {
  /** The name of the class. */
  override readonly name = "RequestValidationError";
  /** 404 or 422, or 409 for a value that is taken. */
  readonly status: number;
  /** Every problem that was found. */
  readonly issues: readonly ValidationIssue[];
  readonly #form: { readonly values?: FormValues };
  #values: FormValues | undefined;

  /** Makes the error, also for a problem that only the handler can find. */
  constructor(
    issues: readonly ValidationIssue[],
    options: { values?: FormValues; status?: number } = {},
  ) {
    const places = issues.slice(0, 5).map((issue) =>
      JSON.stringify([issue.in, ...issue.loc]).slice(0, 200)
    );
    super(`Cannot bind request: invalid ${places.join(", ")}${issues.length > 5 ? ", ..." : ""}`);
    this.issues = issues;
    this.status = options.status ?? (issues.some((issue) => issue.in === "path") ? 404 : 422);
    this.#form = options;
  }

  /** What was typed into the form, without files and passwords. */
  get values(): FormValues {
    return this.#values ??= this.#form.values ?? Object.create(null) as FormValues;
  }

  /** The messages by field name, such as `address.city`. */
  get errors(): FormErrors {
    return errorsByField(this.issues);
  }

  /** The issues as a JSON array. */
  toResponse(): Response {
    return Response.json(this.issues, { status: this.status });
  }
}

const inputNames = new WeakMap<ValidationIssue, string>();

/** Notes the name of the input that a problem's value came from. */
export function nameIssue(issue: ValidationIssue, name: string): void {
  inputNames.set(issue, name);
}

export function errorsByField(issues: readonly ValidationIssue[]): FormErrors {
  const errors: FormErrors = Object.create(null);
  for (const issue of issues) {
    const { loc, msg } = issue;
    // The items of a list share one input name.
    const keys = typeof loc.at(-1) === "number" ? loc.slice(0, -1) : loc;
    (errors[inputNames.get(issue) ?? keys.join(".")] ??= []).push(msg);
  }
  return errors;
}

/** A body could not be read: it is broken (400), over a limit (413) or of another type (415). */
export class RequestBodyError extends Error {
  /** The name of the class. */
  override readonly name = "RequestBodyError";
  /** 400, 413 or 415. */
  readonly status: number;

  /** Makes the error. The client sees `reason`. */
  constructor(status: number, reason: string, options?: ErrorOptions) {
    super(`Cannot read body: ${reason}`, options);
    this.status = status;
  }

  /** The message as plain text. */
  toResponse(): Response {
    const headers = {
      "content-type": "text/plain; charset=utf-8",
      "x-content-type-options": "nosniff",
    };
    return new Response(this.message, { status: this.status, headers });
  }
}

/** Quotes a client's text for a message, short and on one line. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? text.slice(0, 80) + "..." : text);
}
