import { Buffer } from "node:buffer";
import { Unreadable } from "./unreadable.ts";

/** The server keeps nothing between the steps of an import: each page sends the file again. */
export interface Upload {
  name: string;
  bytes: Uint8Array;
  /** The form's other inputs. */
  input(name: string): string | undefined;
}

export class TooLarge extends Unreadable {
  constructor(fileSize: number) {
    super(`The file is larger than ${sizeInWords(fileSize)}. Split it.`);
  }
}

export function sizeInWords(bytes: number): string {
  const [size, unit] = bytes >= 2 ** 20 ? [bytes / 2 ** 20, "MiB"] : [bytes, "bytes"];
  return `${size.toLocaleString("en", { maximumFractionDigits: 1 })} ${unit}`;
}

async function readBody(request: Request, most: number): Promise<Blob | undefined> {
  if (Number(request.headers.get("content-length")) > most) return undefined;
  const parts = [];
  let size = 0;
  // Cancelling would close the connection before the browser has been told why.
  for await (const part of request.body?.values({ preventCancel: true }) ?? []) {
    if ((size += part.length) > most) return undefined;
    parts.push(part);
  }
  return new Blob(parts);
}

export async function readUpload(
  request: Request,
  { fileSize, rows }: { fileSize: number; rows: number },
): Promise<Upload> {
  const headers = { "content-type": request.headers.get("content-type") ?? "" };
  // Room for the file in base64, a mark for each row, and the answers.
  const body = await readBody(request, fileSize * 4 / 3 + rows * 16 + 65_536);
  if (!body) throw new TooLarge(fileSize);
  const form = await new Response(body, { headers }).formData().catch(() => new FormData());
  const input = (name: string) => {
    const value = form.get(name);
    return typeof value === "string" ? value : undefined;
  };
  const file = form.get("file"), carried = input("content");
  const isChosen = file instanceof File && Boolean(file.name || file.size);
  if (!isChosen && !carried) throw new Unreadable("Choose a file.");
  const bytes = isChosen ? await file.bytes() : Buffer.from(carried!, "base64url");
  if (bytes.length > fileSize) throw new TooLarge(fileSize);
  return { name: (isChosen ? file.name : input("name")) || "The file", bytes, input };
}
