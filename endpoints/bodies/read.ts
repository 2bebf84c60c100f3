import { findScope, scopeOf } from "../dependencies/scope.ts";
import { perRequest } from "../fast-path.ts";
import { bytesOf, chunksOf } from "./bytes.ts";
import { parseJson } from "./json.ts";
import {
  type BodyLimits,
  checkLimits,
  DEFAULT_DEPTH,
  DEFAULT_FIELDS,
  mergeLimits,
  uploadSize,
} from "./limits.ts";
import {
  bodyTypeOf,
  essenceOf,
  MULTIPART,
  parameterOf,
  refuseEncoded,
  wrongType,
} from "./media-type.ts";
import { checkFormSize, parseMultipart } from "./multipart.ts";
import { Spool } from "./spool.ts";
import { decode, markedEncoding } from "./text.ts";
import { parseUrlEncoded } from "./url-encoded.ts";

type Fields = [string, string | File][];

const uploads = perRequest<{ fields: Promise<Fields>; remove(): Promise<void> }>();

function limitsFor(request: Request, own: BodyLimits | undefined): BodyLimits {
  checkLimits(own);
  return mergeLimits(findScope(request)?.limits, own) ?? {};
}

/** The body's bytes. They are kept, so that an endpoint or another reader can follow. */
export async function readBytes(
  request: Request,
  limits?: BodyLimits,
): Promise<Uint8Array<ArrayBuffer>> {
  return await bytesOf(request, limitsFor(request, limits), (bytes) => bytes);
}

/** The body as text, decoded by its byte-order mark, its declared charset or as UTF-8. */
export async function readText(request: Request, limits?: BodyLimits): Promise<string> {
  refuseEncoded(request);
  const bytes = await readBytes(request, limits);
  const declared = parameterOf(request.headers.get("content-type") ?? "", "charset");
  return decode(bytes, markedEncoding(bytes) ?? declared);
}

/** The body as JSON. Another content type is a 415, and broken JSON a 400. */
export async function readJson(request: Request, limits?: BodyLimits): Promise<unknown> {
  const header = request.headers.get("content-type");
  if (bodyTypeOf(header) !== "json") throw wrongType(header, ["json"]);
  const depth = limitsFor(request, limits).depth ?? DEFAULT_DEPTH;
  return parseJson(await readBytes(request, limits), { request, header: header!, depth });
}

/** The fields and files of a URL-encoded or multipart form. */
export async function readForm(request: Request, limits?: BodyLimits): Promise<FormData> {
  const header = request.headers.get("content-type");
  if (bodyTypeOf(header) !== "form") throw wrongType(header, ["form"]);
  const form = new FormData();
  for (const [name, value] of await fieldsOf(request, limitsFor(request, limits))) {
    form.append(name, value);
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

export async function fieldsOf(request: Request, limits: BodyLimits): Promise<Fields> {
  refuseEncoded(request);
  const header = request.headers.get("content-type")!;
  if (essenceOf(header) !== MULTIPART) {
    const charset = parameterOf(header, "charset");
    const maxFields = limits.fields ?? DEFAULT_FIELDS;
    return await bytesOf(
      request,
      limits,
      (bytes) => parseUrlEncoded(bytes, { charset, maxFields }),
    );
  }
  if (!uploads.get(request)) {
    const chunks = chunksOf(request, uploadSize(limits));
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
