// The bodies that refusal.js sends. Each schema has one valid body, and invalid ones of its size.

/** The same small vocabulary in each library, loaded only where it is measured. */
export const libraries = {
  async zod() {
    const { z } = await import("zod");
    return {
      ...{ string: z.string(), filled: z.string().min(1), number: z.int(), array: z.array },
      ...{ object: z.object, strict: z.strictObject, literal: z.literal },
      record: (value) => z.record(z.string(), value),
      union: (...options) => z.union(options),
      check: (schema, test) => schema.refine(test),
    };
  },
  async valibot() {
    const v = await import("valibot");
    return {
      ...{ string: v.string(), filled: v.pipe(v.string(), v.nonEmpty()), number: v.number() },
      ...{ array: v.array, object: v.object, strict: v.strictObject, literal: v.literal },
      record: (value) => v.record(v.string(), value),
      union: (...options) => v.union(options),
      check: (schema, test) => v.pipe(schema, v.check(test)),
    };
  },
  async arktype() {
    const { type } = await import("arktype");
    return {
      ...{ string: type("string"), filled: type("string > 0"), number: type("number.integer") },
      ...{ array: (item) => item.array(), object: type, literal: (value) => type.unit(value) },
      strict: (members) => type({ ...members, "+": "reject" }),
      record: (value) => type({ "[string]": value }),
      union: (first, second) => first.or(second),
      check: (schema, test) => schema.narrow((value) => test(value)),
    };
  },
};

const item = (s, more) =>
  s.object({ a: s.filled, b: s.number, c: s.filled, d: s.filled, e: s.filled, ...more });
const rows = (s) => s.object({ l: s.array(item(s)) });
const ITEM = '{"a":"one","b":2,"c":"six","d":"ten","e":"two"}';
const BLANK = '{"a":"","b":2,"c":"","d":"","e":""}';

/** As many pieces as fit in `size` characters. */
function fill(size, piece, separator = ",") {
  const pieces = [];
  for (let left = size - 200; left > 0; left -= pieces.at(-1).length + separator.length) {
    pieces.push(typeof piece === "string" ? piece : piece(pieces.length));
  }
  return pieces.slice(0, -1).join(separator);
}

const list = (piece) => (size) => `[${fill(size, piece)}]`;
const record = (value) => (size) => `{${fill(size, (index) => `"k${index}":${value}`)}}`;
const within = (before, make, after = "") => (size) => before + make(size) + after;
const halves = (first, second) => (size) => `[${fill(size / 2, first)},${fill(size / 2, second)}]`;
const tenOf = (piece) => `[${Array(10).fill(piece)}]`;
const fields = (text, join) => (size) =>
  fill(size, (row) => [..."abcde"].map((key) => join(`l[${row}][${key}]`, text(key))).join(""), "");
const pair = (name, text) => `${name}=${text}&`;
const part = (name, text) =>
  `--edge\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${text}\r\n`;
const closed = (make) => within("", make, "--edge--\r\n");
const right = (key) => key === "b" ? "2" : "one";
const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data; boundary=edge";

export const cases = {
  objects: {
    schema: (s) => s.array(item(s)),
    valid: list(ITEM),
    invalid: {
      first: halves("{}", ITEM),
      last: halves(ITEM, "{}"),
      everywhere: list("{}"),
      "one, last": (size) => `[${fill(size, ITEM)},{}]`,
      "too short": list(BLANK),
      "cut short": (size) => `[${fill(size, "{}")}`,
    },
  },
  nested: {
    schema: (s) => s.array(s.object({ l: s.array(item(s)) })),
    valid: list(`{"l":${tenOf(ITEM)}}`),
    invalid: {
      everywhere: list(`{"l":${tenOf("{}")}}`),
      "too short": list(`{"l":${tenOf(BLANK)}}`),
    },
  },
  record: {
    schema: (s) => s.record(item(s)),
    valid: record(ITEM),
    invalid: { everywhere: record("{}"), "too short": record(BLANK) },
  },
  union: {
    schema: (s) => s.array(s.union(item(s), s.object({ f: s.string, g: s.number }))),
    valid: list(ITEM),
    invalid: { everywhere: list("{}"), "too short": list(BLANK) },
  },
  strict: {
    schema: (s) => s.strict({ l: s.array(item(s)) }),
    valid: within('{"l":', list(ITEM), "}"),
    invalid: { "unknown keys": record("0") },
  },
  scalars: {
    schema: (s) => s.array(s.check(s.string, (text) => text !== "n")),
    valid: list('"y"'),
    invalid: { "wrong type": list("1"), refinement: list('"n"') },
  },
  urlencoded: {
    type: FORM,
    schema: rows,
    valid: fields(right, pair),
    invalid: { everywhere: fields(() => "", pair) },
  },
  "comma list": {
    type: FORM,
    separators: { body: { l: "," } },
    schema: (s) => s.object({ l: s.array(s.number) }),
    valid: within("l=", (size) => fill(size, "1")),
    invalid: { everywhere: within("l=", (size) => fill(size, "x")) },
  },
  multipart: {
    type: MULTIPART,
    schema: rows,
    valid: closed(fields(right, part)),
    invalid: { everywhere: closed(fields(() => "", part)) },
  },
  "JSON part": {
    type: MULTIPART,
    schema: rows,
    valid: closed((size) => part("l", list(ITEM)(size))),
    invalid: { everywhere: closed((size) => part("l", list("{}")(size))) },
  },
};
