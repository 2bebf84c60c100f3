import assert from "node:assert/strict";
import { test } from "node:test";
import { connect, createTables, field, model } from "../../db/mod.ts";
import { engines, throwawayDatabase } from "../support/databases.js";
import { seededRandom } from "../support/random.js";
import { csvSite } from "./csv-site.js";

const PIECES = [
  ..."=+-@'\",;|\t\r\n \\é€😀\ufeff＝a0",
  "\r\n",
  "-5",
  "NULL",
  "1.234",
  "01/02/03",
  "<b>",
];

function kinds({ integer, pick, list, chance }, engine) {
  const text = () => list(0, 4, () => pick(PIECES)).join("");
  const digits = (min, max) => list(min, max, () => integer(0, 9)).join("");
  const sign = () => pick(["", "-"]);
  const instant = () =>
    new Date(pick([
      Date.UTC(integer(1000, 9998), 0, integer(1, 365), 0, 0, 0, integer(0, 86_399_999)),
      Date.UTC(2024, 10, 3, integer(4, 7), 30),
      Date.UTC(9999, 11, 31, 23, 59, 59),
    ]));
  const members = ["a", "A", "", "=b", " c", "null"];
  return {
    line: [field.string(40), text],
    body: [field.text(), text],
    whole: [field.integer(), () => integer(-(2 ** 31), 2 ** 31 - 1)],
    big: [field.bigint(), () => BigInt(sign() + digits(1, 18))],
    ratio: [field.float(), () => pick([1.234, -0.1, 1e21, -1.5e-7, integer(-9999, 9999) / 7])],
    amount: [field.decimal(6, 3), () => `${sign()}${digits(1, 3)}.${digits(3, 3)}`],
    wide: [field.decimal(30, 10), () => `${sign()}${digits(1, 20)}.${digits(1, 10)}`],
    flag: [field.boolean(), () => chance(0.5)],
    day: [field.date(), () => instant().toISOString().slice(0, 10)],
    clock: [field.time(), () => `${instant().toISOString().slice(11, 19)}${pick(["", ".000123"])}`],
    moment: [field.datetime(), instant],
    uuid: [field.uuid(), () => `${digits(8, 8)}-abcd-4000-8000-${digits(12, 12)}`],
    data: [field.json(), () => pick([text(), -5, 1.234, false, [null, text()], { a: text() }])],
    blob: [field.bytes(), () => Uint8Array.from(list(0, 4, () => pick([0, 0xf8, 0xfb, 0xff])))],
    choice: [field.enum(members), () => pick(members)],
    ...engine === "postgres" && {
      tags: [field.array(field.text().nullable()), () => list(0, 3, () => pick([text(), null]))],
      moments: [field.array(field.datetime()), () => list(0, 2, instant)],
      bigs: [field.array(field.bigint()), () => list(0, 2, () => BigInt(digits(18, 18)))],
      address: [field.other({ postgres: "inet" }), () => `10.0.0.${integer(1, 9)}`],
    },
  };
}

for (const [seed, { engine, options }] of engines.entries()) {
  test(`${engine}: an export of any rows imports back unchanged`, options, async () => {
    const random = seededRandom(seed + 1);
    const all = Object.entries(kinds(random, engine));
    const Sample = model("Sample", {
      code: field.string(40),
      part: field.bigint(),
      ...Object.fromEntries(all.map(([name, [kind]]) => [name, kind.nullable()])),
    }, { primaryKey: ["code", "part"] });
    const database = await throwawayDatabase(engine);
    const connection = await connect({ default: database.url });
    try {
      await createTables([Sample]);
      for (const [separator, timeZone] of [[",", "America/New_York"], [";", "Asia/Kolkata"]]) {
        await Sample.query.everyRow().delete();
        await Sample.query.bulkInsert(random.list(40, 40, (index) => ({
          code: `${random.pick(PIECES)}k${random.pick(PIECES)}`,
          part: BigInt(index - 20),
          ...Object.fromEntries(
            all.map(([name, [, make]]) => [name, random.chance(0.2) ? null : make()]),
          ),
        })));
        const before = await Sample.query.all();
        const site = csvSite({ models: [Sample], timeZone, csv: { separator } });
        const file = await site.export("sample");
        assert.match((await site.preview("sample", file)).text, /0 to change, 40 unchanged\./);

        await Sample.query.where("part", "<", 10n).delete();
        await Sample.query.everyRow().update({ line: "", body: null, whole: 1, day: null });
        await site.import("sample", file);
        assert.deepEqual(await Sample.query.all(), before);
      }
    } finally {
      await connection.close();
      await database.drop();
    }
  });
}
