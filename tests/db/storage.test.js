import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { it } from "node:test";
import { field, model } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Archive = model("Archive", {
  title: field.string(5),
  body: field.text(),
  small: field.integer(),
  big: field.bigint(),
  ratio: field.float(),
  money: field.decimal(12, 2),
  wide: field.decimal(20, 2),
  flag: field.boolean(),
  day: field.date(),
  moment: field.datetime(),
  token: field.uuid(),
  data: field.json(),
  raw: field.bytes(),
  state: field.enum(["on", "off"]),
});
const values = {
  title: "é😀",
  body: "text",
  small: -7,
  big: 9007199254740993n,
  ratio: 0.5,
  money: "12.30",
  wide: "-123.45",
  flag: true,
  day: "2024-02-29",
  moment: new Date("2024-11-03T06:30:00.123Z"),
  token: "123e4567-e89b-12d3-a456-426614174000",
  data: { a: [1] },
  raw: new Uint8Array([0, 255]),
  state: "on",
};

eachEngine("storage format 1", [], ({ engine }) => {
  it("reads the frozen sample, and writes what equals it", async () => {
    const sample = await readFile(
      new URL(`fixtures/format-1.${engine}.sql`, import.meta.url),
      "utf8",
    );
    for (const statement of sample.split(";\n").filter(Boolean)) {
      await Archive.query.execute(statement);
    }
    assert.deepEqual(await Archive.query.all(), [{ id: 1, ...values }]);
    await Archive.query.insert(values);
    const [frozen, written] = await Archive.query.fetchAll(
      `select ${
        Object.keys(values).map((name) =>
          `cast(${name} as ${engine === "mysql" ? "binary" : "text"}) as ${name}`
        )
      } from archive order by id`,
    );
    assert.deepEqual(written, frozen);
  });
});
