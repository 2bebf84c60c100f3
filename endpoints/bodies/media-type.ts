import { quote, RequestBodyError } from "../errors.ts";

/** A kind of body: JSON, or a form that is URL-encoded or multipart. */
export type BodyType = "json" | "form";

export const URL_ENCODED = "application/x-www-form-urlencoded";
export const MULTIPART = "multipart/form-data";

export function essenceOf(header: string): string {
  return header.split(";", 1)[0]!.trim().toLowerCase();
}

export function bodyTypeOf(header: string | null): BodyType | undefined {
  if (header === "application/json") return "json";
  const essence = essenceOf(header ?? "");
  if (essence === URL_ENCODED || essence === MULTIPART) return "form";
  return /^application\/(?:[^/]+\+)?json$/.test(essence) ? "json" : undefined;
}

const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g;

/** A parameter of Content-Type or Content-Disposition. Browsers do not escape backslashes. */
export function parameterOf(header: string, name: string): string | undefined {
  if (!header.includes(";")) return undefined;
  for (const [, key, quoted, bare] of header.matchAll(PARAMETER)) {
    if (key!.toLowerCase() === name) return quoted?.replaceAll('\\"', '"') ?? bare!.trim();
  }
}

export function wrongType(header: string | null, expected: readonly BodyType[]): RequestBodyError {
  const names = expected.flatMap((type) =>
    type === "json" ? ["application/json"] : [URL_ENCODED, MULTIPART]
  );
  const actual = header === null ? "missing" : quote(essenceOf(header));
  return new RequestBodyError(415, `Content-Type is ${actual}, expected ${names.join(" or ")}`);
}
