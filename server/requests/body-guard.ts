import type { Connection, Handle } from "../runtimes/adapter.ts";
import type { Settings } from "../settings.ts";
import { Upload } from "./upload.ts";

/** Enforces the body limit and timeout. A body that can break neither is left as it is. */
export function guardBody(
  handle: Handle,
  { refuse, settings }: { refuse: Handle; settings: Settings },
): Handle {
  const { bodyLimit: limit, bodyTimeout: timeout } = settings;

  function watch(request: Request, connection: Connection, size: number): Request {
    const source = request.body;
    if (!source) return request;
    const upload = connection.upload = new Upload(source, {
      size,
      limit,
      timeout,
      cancels: connection.discardsBodies,
      onFailure: (error) => connection.bodyFailure = error,
    });
    return connection.withUpload(request, upload);
  }

  return (request, connection) => {
    const { method } = request;
    if (method === "GET" || method === "HEAD") return handle(request, connection);
    const { headers } = request;
    // HTTP/2 needs neither header.
    const declared = headers.get("transfer-encoding") === null && headers.get("content-length");
    if (!declared) return handle(watch(request, connection, NaN), connection);
    const size = Number(declared);
    if (size > limit) return refuse(watch(request, connection, size), connection);
    const timed = size > 0 ? connection.timeBody(request, size, watch) : request;
    return timed instanceof Promise
      ? timed.then((ready) => handle(ready, connection))
      : handle(timed, connection);
  };
}
