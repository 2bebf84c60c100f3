import { ServerError } from "../server-error.ts";

export function tooLarge(limit: number): ServerError {
  return new ServerError(413, `Cannot read request body: it is over the limit of ${limit} bytes`);
}

export function stalled(milliseconds: number): ServerError {
  return new ServerError(408, `Cannot read request body: nothing arrived for ${milliseconds} ms`);
}

export function clientLeft(): ServerError {
  return new ServerError(400, "Cannot read request body: the client left");
}

export function tooLate(): Error {
  return new Error("Cannot read request body: the response has been sent");
}
