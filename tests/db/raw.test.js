import assert from "node:assert/strict";
import { it } from "node:test";
import { model } from "@crax/db";
import { seededRandom } from "../support/random.js";
import { eachEngine } from "./each-engine.js";

const Anchor = model("Anchor", {});
const standard = (text) => `'${text.replaceAll("'", "''")}'`;
const backslashed = (text) => `'${text.replace(/['\\]/g, "\\$&")}'`;
const literals = {
  sqlite: [standard],
  postgres: [
    standard,
    (text) => `E${backslashed(text)}`,
    (text) => `$tag$${text}$tag$`,
    (text) => `${standard(text)}::text`,
  ],
  mysql: [backslashed, (text) => `"${text.replace(/["\\]/g, "\\$&")}"`],
};
const comments = {
  sqlite: ["-- :a ';\n", "/* :a ' /* */"],
  postgres: ["-- :a ';\n", "/* :a /* :b */ :c ' */"],
  mysql: ["-- :a ';\n", "# :a '\n", "/* :a ' */"],
};
const fragments = [
  ":a",
  ":value",
  "::",
  "'",
  '"',
  "`",
  "\\",
  "--",
  "/*",
  "*/",
  "?",
  "$1",
  "$$ ",
  ";",
  "😀",
  " ",
];

eachEngine("raw SQL", [], ({ engine }) => {
  it("agrees with the engine on where literals and comments end", async () => {
    const random = seededRandom(11);
    for (let round = 0; round < 150; round++) {
      const texts = random.list(
        1,
        4,
        () => random.list(0, 6, () => random.pick(fragments)).join(""),
      );
      const columns = texts.map((text, at) =>
        `${random.chance(0.3) ? `:p${at}` : random.pick(literals[engine])(text)} ${
          random.pick(comments[engine])
        } as c${at}`
      );
      const values = Object.fromEntries(
        texts.map((text, at) => [`p${at}`, text]),
      );
      const statement = `select ${columns.join(", ")};`;
      assert.deepEqual(
        Object.values(await Anchor.query.fetchOne(statement, values)),
        texts,
        statement,
      );
    }
  });

  if (engine === "postgres") {
    it("takes a cast after a parameter", async () => {
      const statement = "select :n::int + 1 as n, :flag::boolean as flag, :json::jsonb as json";
      assert.deepEqual(
        await Anchor.query.fetchOne(statement, { n: 1, flag: true, json: "[1]" }),
        { n: 2, flag: true, json: [1] },
      );
    });
  }

  if (engine !== "mysql") {
    // mysql2 refuses this name.
    it("keeps any result name as plain data", async () => {
      const row = await Anchor.query.fetchOne(
        "select count(*) as __proto__, 1 as constructor",
      );
      assert.deepEqual(Object.entries(row), [["__proto__", 1], [
        "constructor",
        1,
      ]]);
    });
  }
});
