import { convertValue } from "../convert-value.ts";

const PHRASES = {
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
};

/** A view's own expected failure, which a router's error handlers can replace. */
export class ViewRefusal extends Error {
  override readonly name = "ViewRefusal";
  readonly status: number;
  readonly headers: Headers;

  constructor(status: keyof typeof PHRASES, headers?: HeadersInit) {
    super(PHRASES[status]);
    this.status = status;
    this.headers = new Headers(headers);
  }

  toResponse(): Response {
    return convertValue(this.message, { status: this.status, headers: this.headers });
  }
}
