import { Buffer } from "node:buffer";
import { quote, RequestBodyError } from "../errors.ts";
import { tooLarge } from "./bytes.ts";
import { type BodyLimits, DEFAULT_FIELDS, MIB } from "./limits.ts";
import { parameterOf } from "./media-type.ts";
import { type PartHeaders, splitParts } from "./parts.ts";
import type { Spool, SpooledFile } from "./spool.ts";
import { decode } from "./text.ts";
import { percentDecode, tooManyFields } from "./url-encoded.ts";

/** A field of a form, and the type of its part. A file input that was left empty has no value. */
export type SentField = [name: string, value: string | File | undefined, type?: string];

interface Part {
  readonly name: string;
  readonly type: string;
  readonly filename: string | undefined;
  readonly file: SpooledFile | undefined;
  readonly chunks: Uint8Array[];
}

export async function parseMultipart(
  chunks: AsyncIterable<Uint8Array>,
  { header, limits, spool }: { header: string; limits: BodyLimits; spool: Spool },
): Promise<SentField[]> {
  const { fileSize = Infinity, textSize = MIB, fields: maxParts = DEFAULT_FIELDS } = limits;
  const boundary = parameterOf(header, "boundary");
  if (!boundary || boundary.length > 200) {
    throw new RequestBodyError(400, "Content-Type has no valid boundary");
  }
  const charset = parameterOf(header, "charset");
  const parts: Part[] = [];
  let textBytes = 0;

  for await (const piece of splitParts(chunks, { boundary, maxParts })) {
    if (!(piece instanceof Uint8Array)) {
      await parts.at(-1)?.file?.end();
      const described = describe(piece, charset);
      const file = described.filename === undefined ? undefined : spool.open();
      parts.push({ ...described, file, chunks: [] });
      continue;
    }
    const { file, name, chunks } = parts.at(-1)!;
    if (file && file.size + piece.length > fileSize) throw fileTooLarge(name, fileSize);
    if (file) await file.write(piece);
    else if ((textBytes += piece.length) <= textSize) chunks.push(new Uint8Array(piece));
    else throw tooMuchText(textSize);
  }

  // A browser fills in a field of this name with the encoding that it used.
  const announced = parts.find((part) => part.name === "_charset_" && !part.file);
  const fallback = announced ? Buffer.concat(announced.chunks).toString() : charset;
  const fields: SentField[] = [];
  for (const { name, type, filename, file, chunks } of parts) {
    if (!file) {
      const encoding = parameterOf(type, "charset") ?? fallback;
      fields.push([
        name,
        decode(Buffer.concat(chunks), encoding, `the field ${quote(name)}`),
        type,
      ]);
    } else if (filename !== "" || file.size > 0) {
      fields.push([name, await file.toFile(filename!, type || "application/octet-stream"), type]);
    } else fields.push([name, undefined]);
  }
  return fields;
}

export function tooMuchText(limit: number): RequestBodyError {
  return new RequestBodyError(413, `the text fields are over ${limit} bytes together`);
}

function fileTooLarge(name: string, limit: number): RequestBodyError {
  return new RequestBodyError(413, `the file in ${quote(name)} is over ${limit} bytes`);
}

/** Holds a form that was read already to the limits that were set for this reader. */
export function checkFormSize(fields: SentField[], limits: BodyLimits): void {
  const { bodySize = Infinity, fileSize = Infinity, fields: maxFields = Infinity } = limits;
  if (fields.length > maxFields) throw tooManyFields(maxFields);
  let total = 0;
  for (const [name, value = ""] of fields) {
    if (typeof value !== "string" && value.size > fileSize) throw fileTooLarge(name, fileSize);
    total += typeof value === "string" ? value.length : value.size;
  }
  if (total > bodySize) throw tooLarge(bodySize);
}

function describe(headers: PartHeaders, charset: string | undefined) {
  const disposition = headers["content-disposition"]?.[0] ?? "";
  const type = headers["content-type"]?.[0] ?? "";
  const text = (key: string) => {
    const raw = parameterOf(disposition, key)?.replaceAll("%22", '"');
    return raw && decode(Buffer.from(raw, "latin1"), charset, `the ${key} of a part`);
  };
  const name = text("name");
  if (name === undefined) throw new RequestBodyError(400, "a part of the form has no name");
  const transfer = headers["content-transfer-encoding"]?.[0];
  if (transfer && !/^(?:7bit|8bit|binary)$/i.test(transfer.trim())) {
    throw new RequestBodyError(415, `the transfer encoding ${quote(transfer)} is not supported`);
  }
  const extended = /^([\w-]+)'[^']*'(.*)$/.exec(parameterOf(disposition, "filename*") ?? "");
  const path = extended
    ? decode(percentDecode(extended[2]!), extended[1], "the filename of a part")
    : text("filename") ?? (type.startsWith("application/octet-stream") ? "" : undefined);
  // The name is the client's text: it must not lead out of the folder that it is joined to.
  const filename = path?.split(/[\\/]/).at(-1)?.replace(/\p{Cc}/gu, "").replace(/^\.\.?$/, "_");
  return { name, type, filename };
}
