import { Buffer } from "node:buffer";
import { type IncomingHttpHeaders, request as httpRequest } from "node:http";
import { HOSTNAME } from "./contract.ts";

export interface Question {
  path: string;
  headers?: Record<string, string>;
  /** With a body, the method is POST. */
  body?: string;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** Sends only the headers that wrk sends. `fetch` would add some and decompress the answer. */
export function ask(port: number, { path, headers = {}, body }: Question): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const request = httpRequest({
      host: HOSTNAME,
      port,
      path,
      method: body ? "POST" : "GET",
      headers: body ? { ...headers, "content-length": Buffer.byteLength(body) } : headers,
      agent: false,
      timeout: 15_000,
    }, (response) => {
      const chunks: Buffer[] = [];
      response.on("data", (chunk) => chunks.push(chunk)).on("error", reject).on("end", () => {
        const { statusCode, headers } = response;
        resolve({ status: statusCode!, headers, body: Buffer.concat(chunks) });
      });
    });
    request.on(
      "timeout",
      () => request.destroy(new Error(`Cannot get ${path}: no answer in 15 s`)),
    );
    request.on("error", reject).end(body);
  });
}
