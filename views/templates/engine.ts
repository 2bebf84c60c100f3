/** Turns a template's name and data into text. Implement it to plug in another engine. */
export interface TemplateEngine {
  /** Renders a template. */
  render(name: string, data?: object): string | Promise<string>;
}

/** A template that is missing, malformed or threw. */
export class TemplateError extends Error {
  /** The class's name, for logs. */
  override readonly name = "TemplateError";
  /** The file at fault, which may be a partial or a layout. */
  readonly file: string | undefined;
  /** The line in that file, counted from 1. */
  readonly line: number | undefined;

  /** Adds the file and line to the message. */
  constructor(message: string, place: { file?: string; line?: number; cause?: unknown } = {}) {
    const { file, line, cause } = place;
    const where = file === undefined ? "" : ` (${file}${line === undefined ? "" : `:${line}`})`;
    super(message + where, { cause });
    this.file = file;
    this.line = line;
  }
}
