import { type JsonSchema, NATIVE } from "../schemas/json-schema.ts";

const EXAMPLES: Record<string, string | undefined> = {
  email: "user@example.com",
  uuid: "123e4567-e89b-42d3-a456-426614174000",
  date: "2026-01-31",
  "date-time": "2026-01-31T09:00:00Z",
  time: "09:00:00",
  duration: "P1D",
};

/** Swagger UI would make a random text of a pattern, and take a type's lowest number. */
export function exampleFor(schema: JsonSchema): { examples: unknown[] } | undefined {
  if (["examples", "example", "default", "const", "enum"].some((key) => key in schema)) {
    return undefined;
  }
  if (schema[NATIVE] === "bigint") return { examples: ["1"] };
  // It would send the word "string" as the first file of a list.
  if ((schema.items as JsonSchema | undefined)?.format === "binary") return { examples: [[]] };
  const { format, pattern, minimum, maximum } = schema as Record<string, never>;
  if (minimum! <= -(2 ** 31) && !(maximum! < 0)) return { examples: [0] };
  const text = Object.hasOwn(EXAMPLES, format!) ? EXAMPLES[format!] : undefined;
  return text && pattern && new RegExp(pattern).test(text) ? { examples: [text] } : undefined;
}
