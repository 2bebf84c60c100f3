import { setImmediate } from "node:timers";
import { toStream } from "../answers/read-ahead.ts";
import { within } from "../deadline.ts";
import type { Upload } from "../requests/upload.ts";

declare const Bun: {
  inspect(value: unknown): string;
  peek: { status(promise: Promise<unknown>): string };
};

/** How long an answer waits for the end of an upload, before it goes ahead in chunks. */
const HOLD = 500;

let turn: Promise<void> | undefined;

/**
 * Whether a small body is still on its way. Bun calls the handler before it parses even the bytes
 * that came with the headers, and reading those as a stream would double the cost of a request.
 */
export function isUnderWay(request: Request): Promise<boolean> {
  turn ??= new Promise((resolve) => setImmediate(() => resolve(turn = undefined)));
  return turn.then(() => {
    const bytes = request.clone().arrayBuffer();
    if (Bun.peek.status(bytes) === "fulfilled") return false;
    bytes.catch(() => {});
    return true;
  });
}

/** Slow. But reading `body` would turn text, bytes and files into streams, and lose their type. */
export function isStream(response: Response): boolean {
  return response.url !== "" || Bun.inspect(response).includes("\n  ReadableStream ");
}

/** Bun closes a connection as its last response ends, so that end has to wait for the upload. */
export function afterUpload(response: Response, upload: Upload): Response | Promise<Response> {
  // A stream may be made from the upload, so it comes first.
  if (isStream(response) && response.body) return endingAfter(response, () => upload.discard());
  const discarded = upload.discard();
  const held = discarded.then(() => response);
  if (response.status === 204 || response.status === 205 || response.status === 304) return held;
  return within(held, { milliseconds: HOLD, late: () => endingAfter(response, () => discarded) });
}

function endingAfter(response: Response, wait: () => Promise<void>): Response {
  const { status, statusText } = response;
  const headers = new Headers(response.headers);
  // Bun adds the type of a string only as it sends one.
  if (!headers.has("content-type")) headers.set("content-type", "text/plain;charset=utf-8");
  const reader = (response.body ?? new Blob().stream()).getReader();
  const body = toStream({
    async read() {
      const result = await reader.read();
      if (result.done) await wait();
      return result;
    },
    cancel: (reason) => reader.cancel(reason),
  });
  return new Response(body, { status, statusText, headers });
}
