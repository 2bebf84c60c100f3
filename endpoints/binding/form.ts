import { type BodyLimits, DEFAULT_DEPTH, MIB } from "../bodies/limits.ts";
import { bodyTypeOf, essenceOf, parameterOf } from "../bodies/media-type.ts";
import { type SentField, tooMuchText } from "../bodies/multipart.ts";
import { decode, markedEncoding } from "../bodies/text.ts";
import { quote } from "../errors.ts";
import type { Shape } from "../schemas/shape.ts";
import { JsonPart } from "./fields/convert.ts";
import { type FieldOptions, Fields } from "./fields/fields.ts";
import { readMarkers } from "./markers.ts";
import type { Outline } from "./outline.ts";

/** Places the fields of a form, and reads those parts that are JSON for a group or a list. */
export async function collectForm(
  sent: readonly SentField[],
  shape: Shape,
  { options, limits }: { options: FieldOptions; limits: BodyLimits | undefined },
): Promise<Fields> {
  const depth = limits?.depth ?? DEFAULT_DEPTH;
  const fields = new Fields(shape, options, depth);
  const marked = readMarkers(sent, depth);
  for (const name of marked.lists) fields.addList(name);
  const textSize = limits?.textSize ?? MIB;
  let size = 0;
  for (const [name, value, type] of marked.fields) {
    const place = fields.placeOf(name);
    const isJson = type && value && place && bodyTypeOf(type) === "json" &&
      wantsJson(place.outline, value);
    if (typeof value === "string") size += value.length;
    const instant = marked.instants.get(name);
    if (instant) fields.addMeaning(name, value, instant);
    else if (!isJson) fields.add(name, value, place);
    else if (typeof value === "string") fields.add(name, new JsonPart(value), place);
    else {
      // It has to fit in memory after all, so it counts as text.
      if ((size += value.size) > textSize) throw tooMuchText(textSize);
      const bytes = new Uint8Array(await value.arrayBuffer());
      const charset = markedEncoding(bytes) ?? parameterOf(type, "charset");
      fields.add(name, new JsonPart(decode(bytes, charset, `the field ${quote(name)}`)), place);
    }
  }
  return fields;
}

function wantsJson({ nests, kinds, item }: Outline, value: string | File): boolean {
  if (!nests || kinds.has("any") || item.kinds.has("any")) return false;
  return typeof value === "string"
    ? !kinds.has("string")
    : !kinds.has("file") && !item.kinds.has("file");
}

/**
 * Lets a schema compare `text/csv;charset=utf-8` as `text/csv`, unless it lists the type as it was
 * sent. The result undoes that, since the handler needs the charset.
 */
export function hideTypeParameters(sent: readonly SentField[], describe: () => string): () => void {
  const files = sent.flatMap(([, value]) =>
    typeof value === "object" && value.type.includes(";") &&
      !describe().includes(JSON.stringify(value.type))
      ? [value]
      : []
  );
  for (const file of files) {
    Object.defineProperty(file, "type", { value: essenceOf(file.type), configurable: true });
  }
  return () => files.forEach((file) => Reflect.deleteProperty(file, "type"));
}
