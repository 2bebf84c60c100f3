import { appendLines, LightHeaders } from "./headers.ts";
import { standIn } from "./stand-in.ts";

/**
 * A response whose body is whole in memory. Node's own `Response` wraps every body in a stream,
 * which costs more than all the rest of a request, so one is made only if something reads the body.
 */
export class LightResponse {
  // All private, or a logger that is given the response would print its body and its cookies.
  readonly #content: string | Uint8Array;
  readonly #lines: string[] = [];
  #standard: Response | undefined;
  readonly #status: number;
  #headers: LightHeaders | undefined;

  constructor(content: string | Uint8Array, headers: Record<string, string>, status: number) {
    this.#content = content;
    this.#status = status;
    for (const name in headers) this.#lines.push(name, headers[name]!);
  }

  static {
    standIn(this, Response, (self: LightResponse) => self.toStandard());
  }

  get content(): string | Uint8Array {
    return this.#content;
  }

  /** Lower-case names, each followed by its value. */
  get lines(): string[] {
    return this.#lines;
  }

  get standard(): Response | undefined {
    return this.#standard;
  }

  get status(): number {
    return this.#status;
  }

  get ok(): boolean {
    return this.#status < 300;
  }

  get type(): string {
    return "default";
  }

  get headers(): LightHeaders {
    return this.#headers ??= new LightHeaders(this, this.lines);
  }

  toStandard(): Response {
    if (this.standard) return this.standard;
    const response = new Response(this.content as BodyInit, { status: this.#status });
    response.headers.delete("content-type");
    appendLines(response.headers, this.lines);
    return this.#standard = response;
  }
}
