import { Buffer } from "node:buffer";
import type { ServerResponse } from "node:http";
import { clearImmediate, setImmediate } from "node:timers";
import { settleLength } from "../../answers/length.ts";
import { HEADERS, type Marked, TEXT } from "../../answers/marks.ts";
import type { ChunkReader } from "../../answers/read-ahead.ts";
import { plainText } from "../../server-error.ts";
import { IS_NODE } from "./is-node.ts";
import { LightResponse } from "./light/response.ts";

const IS_BUN = "Bun" in globalThis;

const NOT_ASCII = /[\x80-\xff]/;

/** Whether Node must write this header itself. A fetched response brings its upstream's. */
function isNodesOwn(name: string, outgoing: ServerResponse): boolean {
  // Any value but "close" would hold open a connection that has to end.
  if (name === "connection") return !outgoing.shouldKeepAlive;
  return name === "content-length" || name === "transfer-encoding" || name === "trailer";
}

/** Sends a standard response. A failure is reported, and breaks the connection. */
export function writeResponse(
  response: Response,
  outgoing: ServerResponse,
  report: (error: unknown) => void,
): void {
  const fail = (error: unknown) => {
    report(error);
    // Leaves time for what is written to go out, but never for the end of the body.
    setImmediate(() => outgoing.destroy());
  };
  try {
    if (response instanceof LightResponse && !response.standard) {
      return writeLight(response, outgoing);
    }
    const { [TEXT]: text, [HEADERS]: headers } = response as Marked;
    if (IS_NODE && headers && typeof text === "string") {
      Reflect.set(response, TEXT, null);
      return writeLight(new LightResponse(text, headers, response.status), outgoing);
    }
    const { body } = response;
    if (body?.locked || text === null) {
      report(new TypeError("Cannot send response: its body has been read or sent already"));
      return writeResponse(plainText(500, "Internal Server Error"), outgoing, report);
    }
    if (text !== undefined && !response.bodyUsed) return writeText(response, outgoing, text);
    if (body && outgoing.req.method !== "HEAD") {
      return void writeBody(response, outgoing, fail).catch(fail);
    }
    if (body) return void writeHeadOnly(response, outgoing).catch(fail);
    const describesOther = outgoing.req.method === "HEAD" || response.status === 304;
    writeHead(response, outgoing, describesOther ? declaredLength(response) : 0);
    outgoing.end();
  } catch (error) {
    fail(error);
  }
}

function writeLight({ status, lines, content }: LightResponse, outgoing: ServerResponse): void {
  const head = ["content-length", String(Buffer.byteLength(content))];
  for (let index = 0; index < lines.length; index += 2) {
    const name = lines[index]!;
    if (!isNodesOwn(name, outgoing)) head.push(name, lines[index + 1]!);
  }
  outgoing.writeHead(status, head).end(outgoing.req.method === "HEAD" ? undefined : content);
}

function writeText(response: Response, outgoing: ServerResponse, text: string): void {
  Reflect.set(response, TEXT, null);
  const lines = writeHead(response, outgoing, Buffer.byteLength(text));
  if (outgoing.req.method === "HEAD") return void outgoing.end();
  // Node joins the head to a string body and encodes both as UTF-8, but a head is Latin-1.
  let isAscii = !NOT_ASCII.test(outgoing.statusMessage);
  for (let index = 1; isAscii && index < lines.length; index += 2) {
    isAscii = !NOT_ASCII.test(lines[index]!);
  }
  outgoing.end(isAscii ? text : Buffer.from(text));
}

function declaredLength({ headers }: Response): number | undefined {
  const declared = headers.get("content-length") ?? "";
  return /^\d{1,15}$/.test(declared) ? Number(declared) : undefined;
}

/** Sends `length`, or none, in place of the declared one. Returns the names and values written. */
function writeHead(response: Response, outgoing: ServerResponse, length?: number): string[] {
  const { status, statusText } = response;
  const lines: string[] = [];
  for (const [name, value] of response.headers) {
    if (!isNodesOwn(name, outgoing)) lines.push(name, value);
  }
  // Bun leaves the type of a string to its own server, and without one a browser would guess.
  if (IS_BUN && response.body && !response.headers.has("content-type")) {
    lines.push("content-type", "text/plain;charset=utf-8");
  }
  if (status !== 204 && length !== undefined) lines.push("content-length", String(length));
  outgoing.writeHead(status, statusText || undefined, lines);
  return lines;
}

/** Holds the first chunk for one turn, so that a body that is complete gets a Content-Length. */
async function writeBody(
  response: Response,
  outgoing: ServerResponse,
  fail: (error: unknown) => void,
): Promise<void> {
  let reader: ChunkReader = response.body!.getReader();
  let length: number | undefined;
  const declared = response.headers.get("content-length");
  if (declared !== null) ({ length, reader } = await settleLength(reader, declared));
  if (outgoing.destroyed) return reader.cancel();
  let held: Uint8Array | undefined;
  let streaming = false;
  let failed = false;
  let resume: (() => void) | undefined;

  function startStreaming(): void {
    if (streaming) return;
    streaming = true;
    try {
      writeHead(response, outgoing, length);
      if (held) outgoing.write(held);
      else outgoing.flushHeaders();
    } catch (error) {
      fail(error);
    }
    outgoing.on("drain", () => resume?.());
  }

  outgoing.on("close", () => {
    if (outgoing.writableEnded) return;
    // Cancelling a stream that has failed would report its error a second time.
    if (!failed) reader.cancel().catch(fail);
    resume?.();
  });
  const turn = setImmediate(startStreaming);
  try {
    while (true) {
      const { done, value } = await reader.read();
      if (outgoing.destroyed) return;
      if (done) break;
      if (!streaming && !held) {
        held = value;
        continue;
      }
      startStreaming();
      if (!outgoing.write(value)) await new Promise<void>((resolve) => resume = resolve);
    }
  } catch (error) {
    failed = true;
    startStreaming();
    throw error;
  } finally {
    clearImmediate(turn);
  }
  if (streaming) return void outgoing.end();
  writeHead(response, outgoing, held ? Buffer.byteLength(held) : 0);
  outgoing.end(held);
}

async function writeHeadOnly(response: Response, outgoing: ServerResponse): Promise<void> {
  const body = response.body!;
  const length = declaredLength(response) ?? await readyLength(body);
  writeHead(response, outgoing, length);
  outgoing.end();
  if (!body.locked) await body.cancel();
}

/** The size of a body made from a string or bytes. */
async function readyLength(body: ReadableStream<Uint8Array>): Promise<number | undefined> {
  try {
    // Node makes byte streams of those, so no other producer has to be started to find out.
    if (IS_NODE) body.getReader({ mode: "byob" }).releaseLock();
  } catch {
    return undefined;
  }
  const reader = body.getReader();
  const measure = async () => {
    const { value } = await reader.read();
    return (await reader.read()).done ? value?.byteLength ?? 0 : undefined;
  };
  const turn = new Promise<undefined>((resolve) => setImmediate(() => resolve(undefined)));
  const length = await Promise.race([measure(), turn]);
  reader.cancel().catch(() => {});
  return length;
}
