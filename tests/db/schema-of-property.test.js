import assert from "node:assert/strict";
import process from "node:process";
import { it } from "node:test";
import { createTables, field, model, schemaOf, transaction } from "@crax/db";
import { seededRandom } from "../support/random.js";
import { eachEngine } from "./each-engine.js";

const random = seededRandom(17);
const { integer, pick, chance, list } = random;

const digits = (most) => list(1, most, () => pick("0199")).join("");
const padded = (min, max, width = 2) => String(integer(min, max)).padStart(width, "0");
const near = (...edges) => pick(edges) + integer(-1, 1);
const text = (...lengths) => () => {
  // Random letters do not compress, so they fill an index entry.
  const [first, last] = pick([[32, 126], [32, 255], [0x4e00, 0x9fff], [0x20000, 0x2a6df]]);
  const letters = Array.from({ length: near(...lengths) }, () => integer(first, last));
  if (chance(0.2)) letters[0] = pick([0, 0xd800, 0x81, 0x20ac, 0xffff, 39, 92]);
  return String.fromCodePoint(...letters);
};
const whole = () => near(0, 127, -128, 2 ** 15, 2 ** 31, -(2 ** 31), 2 ** 53, 0.5);
const float = () => pick([0, -0, 0.1, 5e-324, 1e-46, 1e-40, 3.4e38, 3.5e38, -1.7e308, NaN, 1 / 0]);
const decimal = (before, after) => () =>
  chance(0.1)
    ? pick(["NaN", "1e3", ".5", "-0.0", 1.25, 1e21])
    : pick(["", "-", "+"]) + digits(before) + pick(["", `.${digits(after)}`]);
const day = () =>
  `${pick(["0000", "0999", "1000", "1582", "1969", "2024", "2038", "9999"])}-${padded(1, 12)}-${
    padded(1, 31)
  }`;
const clock = () =>
  pick(["24:00", `${padded(0, 24)}:${padded(0, 60)}:${padded(0, 60)}.${digits(7)}`]);
const instant = () =>
  chance(0.2)
    ? pick(["9999-12-31T23:59:59.999Z", "9999-12-31T23:00-02:00", new Date(8.64e15), new Date(0)])
    : `${day()}T${clock()}${pick(["", "Z", "+14:00"])}`;
const nested = (depth) => depth ? [nested(depth - 1)] : 1;
const json = () => pick([nested(near(31)), float(), { [text(2)()]: text(2)() }, "", false, 1n]);
const bytes = (...sizes) => () =>
  Uint8Array.from({ length: near(...sizes) }, () => integer(0, 255));

const kinds = {
  short: [field.string(5), text(1, 5)],
  indexed: [field.string(700).index(), text(600, 650, 700)],
  long: [field.text().index(), text(650, 866, 2600, 2800)],
  tiny: [field.text().native({ mysql: "tinytext" }), text(63, 85, 255)],
  western: [field.string(5).collate({ mysql: "latin1_bin" }), text(2)],
  basic: [field.string(5).collate({ mysql: "utf8mb3_bin" }), text(2)],
  count: [field.integer(), whole],
  small: [field.integer().native({ postgres: "smallint", mysql: "tinyint unsigned" }), whole],
  big: [field.bigint(), () => String(pick([0n, 2n ** 63n, -(2n ** 63n)]) + BigInt(near(0)))],
  ratio: [field.float(), float],
  single: [field.float().native({ postgres: "real", mysql: "float" }), float],
  price: [field.decimal(5, 2), decimal(4, 3)],
  wide: [field.decimal(40, 10), decimal(32, 11)],
  loose: [field.decimal(), decimal(12, 12)],
  flag: [field.boolean(), () => pick([true, false, 1, "true"])],
  day: [field.date(), () => chance(0.1) ? "infinity" : day()],
  clock: [field.time(), clock],
  instant: [field.datetime(), instant],
  stamp: [field.datetime().native({ mysql: "timestamp(3)" }), instant],
  uuid: [field.uuid(), () => `${padded(0, 9, near(8))}-AAAA-0000-ffff-${"0".repeat(12)}`],
  data: [field.json(), json],
  blob: [field.bytes().native({ mysql: "tinyblob" }), bytes(1, 255)],
  state: [field.enum(["on", "Off"]), () => pick(["on", "off", "Off", "on "])],
};
const lists = {
  words: [field.array(field.string(3).nullable()), () => list(0, 2, () => pick([null, text(3)()]))],
  times: [field.array(field.datetime()), () => list(0, 2, instant)],
};

const modelOf = (name, table) =>
  model(
    name,
    Object.fromEntries(Object.entries(table).map(([key, [kind]]) => [key, kind.nullable()])),
  );
const Sample = modelOf("Sample", kinds), Listed = modelOf("Listed", lists);

/** Stores rows of whatever the schema accepts, and checks that each field met both verdicts. */
async function storeAccepted(Model, table) {
  const fields = Object.keys(table);
  const { validate } = schemaOf(Model, { for: "insert", fields })["~standard"];
  const unseen = new Set(fields.flatMap((name) => [`${name} accepted`, `${name} refused`]));
  await transaction(async () => {
    for (let round = 0; round < (process.env.CRAX_TEST_SLOW ? 1000 : 120); round++) {
      const row = {};
      for (const name of fields) {
        const { value } = validate({ [name]: table[name][1]() });
        unseen.delete(`${name} ${value ? "accepted" : "refused"}`);
        Object.assign(row, value);
      }
      const stored = await Model.query.insert(row);
      for (const name of ["short", "long", "western", "big", "wide", "clock", "instant", "words"]) {
        if (name in row) assert.deepEqual(stored[name], row[name], name);
      }
    }
  });
  assert.deepEqual([...unseen], []);
}

eachEngine("schemaOf", [Sample], ({ engine }) => {
  it("accepts no value that the engine refuses", () => storeAccepted(Sample, kinds));

  if (engine !== "postgres") return;
  it("accepts no array that the engine refuses", async () => {
    await createTables([Listed]);
    await storeAccepted(Listed, lists);
  });
});
