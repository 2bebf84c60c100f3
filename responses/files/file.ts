import { join } from "node:path";
import { create as contentDisposition } from "content-disposition";
import { forbidsBody } from "../content.ts";
import { HttpError } from "../http-error.ts";
import {
  absolutePath,
  describeFile,
  mediaType,
  realPathWithin,
  statIfPresent,
} from "./disk-file.ts";
import { checkCounts, fileHeaders, type FileTransferOptions, sendFile } from "./send-file.ts";

/** Options of {@linkcode file}. */
export interface FileResponseOptions extends FileTransferOptions {
  /** Makes the browser save the file under this name. */
  downloadName?: string;
  /** Shows the file in the browser, and keeps `downloadName` for when the user saves it. */
  inline?: boolean;
  /** Defaults to the type for the extension of an attachment's name, or else of the path. */
  contentType?: string;
  /** Takes the path as relative to this folder, and refuses whatever lies outside it. */
  root?: string | URL;
  /** With any status but 200, conditions and ranges are ignored. */
  status?: number;
  /** More headers. They replace those made from the file. */
  headers?: HeadersInit;
}

function locate(location: string | URL, rootLocation: string | URL | undefined) {
  const root = rootLocation === undefined ? undefined : absolutePath(rootLocation);
  const path = root !== undefined && typeof location === "string"
    ? join(root, location)
    : absolutePath(location);
  const stats = statIfPresent(path);
  if (stats?.isFile() && (root === undefined || realPathWithin(root, path) !== undefined)) {
    return describeFile(path, stats);
  }
  const state = stats?.isFile() ? "it is outside the root" : "there is no such file";
  throw new HttpError(404, { cause: new Error(`Cannot send ${JSON.stringify(path)}: ${state}`) });
}

/**
 * Sends a file, with validators, conditional requests and ranges.
 * Rejects with a 404 {@linkcode HttpError} if there is no such file.
 */
export async function file(
  request: Request,
  path: string | URL,
  options: FileResponseOptions = {},
): Promise<Response> {
  const { downloadName, inline, contentType, status, chunkSize, maxRanges } = options;
  checkCounts({ chunkSize, maxRanges }, 1);
  const found = locate(path, options.root);
  if (forbidsBody(status)) return new Response(null, { status, headers: options.headers });

  const headers = fileHeaders(found);
  if (downloadName !== undefined) {
    // The round trip replaces lone surrogates, which have no percent-encoding.
    const name = new TextDecoder().decode(new TextEncoder().encode(downloadName))
      .replace(/[\p{Cc}/\\]/gu, "_");
    headers["content-disposition"] = contentDisposition(name, {
      type: inline ? "inline" : "attachment",
      fallback: name.replace(/[^ -~]|[%"]/gu, "_"),
    });
    // A name that came from a user must not turn an upload into a page of this site.
    const named = mediaType(name);
    if (!inline && named !== "application/octet-stream") headers["content-type"] = named;
  }
  if (contentType !== undefined) headers["content-type"] = contentType;
  const extra = new Headers(options.headers);
  for (const [name, value] of extra) {
    if (name !== "set-cookie" && name !== "content-length") headers[name] = value;
  }

  const response = await sendFile(request, found, { headers, status, chunkSize, maxRanges });
  for (const cookie of extra.getSetCookie()) response.headers.append("set-cookie", cookie);
  return response;
}
