import type { JobInputIssue } from "./schema.ts";

/** Thrown by a job, it fails the job at once, with no further attempt. */
export class PermanentJobError extends Error {
  /** The class's name, for logs. */
  override readonly name = "PermanentJobError";
  /** What the worker looks for. Any error with it counts, such as a `MailError`. */
  readonly permanent = true;
}

/** An input that the job's schema refuses. */
export class JobInputError extends TypeError {
  /** The class's name, for logs. */
  override readonly name = "JobInputError";
  /** What the schema found. */
  readonly issues: readonly JobInputIssue[];

  /** Lists the issues after the failed action. */
  constructor(action: string, issues: readonly JobInputIssue[]) {
    const lines = issues.map(({ path = [], message }) => {
      const keys = Array.from(path, (step) => String(typeof step === "object" ? step.key : step));
      return `"${["input", ...keys].join(".")}": ${message}`;
    });
    super(`${action}: ${lines.join("; ")}`);
    this.issues = issues;
  }
}
