import assert from "node:assert/strict";
import { endpoint } from "@crax/endpoints";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import { libraries } from "./libraries.js";
import { quietRouter } from "./support.js";

/** What the handler was given, or the places of the issues. */
export async function bound(spec, request, pattern = "/") {
  let input;
  const router = quietRouter().route(pattern, endpoint(spec, (given) => void (input = given)));
  const response = await router.fetch(request);
  assert.deepEqual(router.logged, []);
  if (input) return input;
  const issues = await response.json();
  const places = issues.map((issue) => [issue.in, ...issue.loc].join(" ")).sort();
  return { status: response.status, issues, places };
}

const text = (...checks) => v.pipe(v.string(), ...checks);

/** The shared vocabulary, and what forms need beyond it. */
export const inputLibraries = {
  zod: {
    ...libraries.zod,
    email: z.email(),
    url: z.url(),
    uuid: z.uuid(),
    day: z.iso.date(),
    filled: z.string().min(1),
    integer: z.int(),
    csv: z.file().mime(["text/csv"]),
    matching: (pattern) => z.string().regex(pattern),
    strict: z.strictObject,
    tuple: (...items) => z.tuple(items),
    fallback: (schema, value) => schema.default(value),
    check: (schema, test) => schema.refine(test),
  },
  valibot: {
    ...libraries.valibot,
    email: text(v.email()),
    url: text(v.url()),
    uuid: text(v.uuid()),
    day: text(v.isoDate()),
    filled: text(v.nonEmpty()),
    integer: v.pipe(v.number(), v.integer()),
    csv: v.pipe(v.file(), v.mimeType(["text/csv"])),
    matching: (pattern) => text(v.regex(pattern)),
    strict: v.strictObject,
    tuple: (...items) => v.tuple(items),
    fallback: v.optional,
    check: (schema, test) => v.pipe(schema, v.check(test)),
  },
  arktype: {
    ...libraries.arktype,
    email: type("string.email"),
    url: type("string.url"),
    uuid: type("string.uuid"),
    day: type("string.date.iso"),
    filled: type("string > 0"),
    integer: type("number.integer"),
    csv: type("File").narrow((file) => file.type === "text/csv"),
    matching: (pattern) => type(pattern),
    strict: (members) => type({ ...members, "+": "reject" }),
    tuple: (...items) => type(items),
    fallback: (schema, value) => schema.default(() => value),
    check: (schema, test) => schema.narrow((value) => test(value)),
  },
};
