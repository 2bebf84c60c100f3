import { findScope, scopeOf } from "../dependencies/scope.ts";
import { perRequest } from "../fast-path.ts";
import { bytesOf, chunksOf } from "./bytes.ts";
import { expand, expandBytes, isEncoded } from "./encoding.ts";
import { inspect, parseBody } from "./json.ts";
import { type BodyLimits, checkLimits, DEFAULT_FIELDS, mergeLimits, uploadSize } from "./limits.ts";
import { bodyTypeOf, essenceOf, MULTIPART, parameterOf, wrongType } from "./media-type.ts";
import { checkFormSize, parseMultipart, type SentField } from "./multipart.ts";
import { Spool } from "./spool.ts";
import { decode, markedEncoding } from "./text.ts";
import { parseUrlEncoded } from "./url-encoded.ts";

const uploads = perRequest<{ fields: Promise<SentField[]>; remove(): Promise<void> }>();

function limitsFor(request: Request, own: BodyLimits | undefined): BodyLimits {
  checkLimits(own);
  return mergeLimits(findScope(request)?.limits, own) ?? {};
}

/** The body's bytes as they were sent. They are kept, so that an endpoint or another reader can follow. */
export async function readBytes(
  request: Request,
  limits?: BodyLimits,
): Promise<Uint8Array<ArrayBuffer>> {
  return await bytesOf(request, limitsFor(request, limits), (bytes) => bytes);
}

async function plainBytes(request: Request, limits: BodyLimits): Promise<Uint8Array> {
  const bytes = await bytesOf(request, limits, (bytes) => bytes);
  return isEncoded(request) ? await expandBytes(bytes, request, limits) : bytes;
}

/** The body as text, decoded by its byte-order mark, its declared charset or as UTF-8. */
export async function readText(request: Request, limits?: BodyLimits): Promise<string> {
  const bytes = await plainBytes(request, limitsFor(request, limits));
  const declared = parameterOf(request.headers.get("content-type") ?? "", "charset");
  return decode(bytes, markedEncoding(bytes) ?? declared);
}

/** The body as JSON. Another content type is a 415, and broken JSON a 400. */
export async function readJson(request: Request, limits?: BodyLimits): Promise<unknown> {
  const header = request.headers.get("content-type");
  if (bodyTypeOf(header) !== "json") throw wrongType(header, ["json"]);
  const body = { request, header: header!, limits: limitsFor(request, limits) };
  return await parseBody(await readBytes(request, limits), body, (text, depth) => {
    const value: unknown = JSON.parse(text);
    inspect(value, depth);
    return value;
  });
}

/** The fields and files of a URL-encoded or multipart form. */
export async function readForm(request: Request, limits?: BodyLimits): Promise<FormData> {
  const header = request.headers.get("content-type");
  if (bodyTypeOf(header) !== "form") throw wrongType(header, ["form"]);
  const form = new FormData();
  for (const [name, value] of await fieldsOf(request, limitsFor(request, limits))) {
    if (value !== undefined) form.append(name, value);
  }
  return form;
}

/** The body by its content type: the value of JSON, or a form's `FormData`. */
export async function readBody(request: Request, limits?: BodyLimits): Promise<unknown> {
  const header = request.headers.get("content-type");
  const type = bodyTypeOf(header);
  if (!type) throw wrongType(header, ["json", "form"]);
  return await (type === "json" ? readJson : readForm)(request, limits);
}

/** Removes a request's temporary files now. An endpoint or `requestScope()` does it for you. */
export async function discardUploads(request: Request): Promise<void> {
  await uploads.get(request)?.remove();
}

export async function fieldsOf(request: Request, limits: BodyLimits): Promise<SentField[]> {
  const header = request.headers.get("content-type")!;
  if (essenceOf(header) !== MULTIPART) {
    const charset = parameterOf(header, "charset");
    const maxFields = limits.fields ?? DEFAULT_FIELDS;
    return parseUrlEncoded(await plainBytes(request, limits), { charset, maxFields });
  }
  if (!uploads.get(request)) {
    const sent = chunksOf(request, uploadSize(limits));
    const chunks = isEncoded(request) ? expand(sent, request, uploadSize(limits)) : sent;
    const spool = new Spool(limits);
    const remove = () => spool.remove();
    const fields = parseMultipart(chunks, { header, limits, spool }).then((all) => {
      if (spool.usesDisk) scopeOf(request).defer({ beforeSend: false, run: remove });
      return all;
    }, async (error) => {
      await remove();
      throw error;
    });
    uploads.set(request, { fields, remove });
  }
  const fields = await uploads.get(request)!.fields;
  // Whoever read the form first may have allowed more.
  checkFormSize(fields, limits);
  return fields;
}
