/** A value of a form or a query. A list repeats its name; `null` and `undefined` are left out. */
export type TestFormValue =
  | string
  | number
  | bigint
  | boolean
  | Blob
  | null
  | undefined
  | readonly TestFormValue[];

type Fields = Readonly<Record<string, TestFormValue>>;

export function fieldEntries(fields: Fields): [string, string | Blob][] {
  return Object.entries(fields).flatMap(([name, value]): [string, string | Blob][] => {
    if (Array.isArray(value)) return value.flatMap((each) => fieldEntries({ [name]: each }));
    return value == null ? [] : [[name, value instanceof Blob ? value : String(value)]];
  });
}

function formBody(fields: Fields): BodyInit {
  const entries = fieldEntries(fields);
  if (entries.every(([, value]) => typeof value === "string")) {
    return new URLSearchParams(entries as string[][]);
  }
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

/** The body as bytes, which a 307 can send again. Its type and length go into `headers`. */
export async function encodeBody(
  { json, form, body }: { json?: unknown; form?: Fields; body?: BodyInit },
  headers: Headers,
): Promise<ArrayBuffer | undefined> {
  const given = [json, form, body].filter((each) => each !== undefined);
  if (given.length > 1) throw new TypeError("Cannot send request: give one of json, form and body");
  if (given.length === 0) return undefined;
  const encoded = json === undefined
    ? new Response(form ? formBody(form) : body)
    : Response.json(json);
  const type = encoded.headers.get("content-type");
  if (type && !headers.has("content-type")) headers.set("content-type", type);
  const bytes = await encoded.arrayBuffer();
  if (!headers.has("content-length")) headers.set("content-length", String(bytes.byteLength));
  return bytes;
}
