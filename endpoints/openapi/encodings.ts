import type { Shape } from "../schemas/shape.ts";
import type { Json } from "./sources.ts";

/** How a client writes one parameter or form field, as OpenAPI's keywords. */
export type Encoding =
  | { readonly style: string; readonly explode: boolean }
  | { readonly contentType: "application/json" };

const AS_JSON = { contentType: "application/json" } as const;
const STYLES: Record<string, string> = { ",": "form", "|": "pipeDelimited", " ": "spaceDelimited" };

function nests({ branches }: Shape): boolean {
  return branches.some(({ kind }) => kind === "object" || kind === "array");
}

/** Whether a list or an object holds further ones, which none of OpenAPI's styles can write. */
function isDeep({ branches }: Shape): boolean {
  return branches.some((branch) => {
    const { length } = branch.keywords.prefixItems as Json[] ?? [];
    const inner = branch.kind === "array"
      ? Array.from({ length: length + 1 }, (_, index) => branch.item(index))
      : [...branch.properties.values(), branch.member("")];
    return inner.some((shape) => shape && nests(shape));
  });
}

/** The encoding that binds, or nothing for a single value and for a list between commas. */
export function encodingOf(
  shapes: readonly Shape[],
  { place, separator }: { place: string; separator: string | undefined },
): Encoding | undefined {
  const has = (kind: "object" | "array") => shapes.some((shape) => shape.find(kind));
  if (shapes.some(isDeep)) return AS_JSON;
  const hasNames = place === "query" || place === "body";
  if (has("object")) return hasNames ? { style: "deepObject", explode: true } : AS_JSON;
  if (!has("array")) return undefined;
  if (separator) return { style: place === "cookie" ? "form" : STYLES[separator]!, explode: false };
  return hasNames ? { style: "form", explode: true } : undefined;
}
