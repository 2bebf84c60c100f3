import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { it } from "node:test";
import { field, model } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Word = model("Word", { text: field.string(30).nullable() });
const Member = model("Member", {
  name: field.string(30),
  name_key: field.string(30).lowercaseOf("name").unique(),
});

async function store(words) {
  await Word.query.everyRow().delete();
  await Word.query.bulkInsert(words.map((text) => ({ text })));
}

eachEngine("ignoring case", [Word, Member], (context) => {
  it("compares and searches beyond ASCII, and heeds accents", async () => {
    await store(["Éclair", "eclair", "éclair ", "ΟΔΟΣ", "Привет", "İzmir", "Straße", "5%_É", null]);
    for (
      const [operator, text, expected] of [
        ["iequals", "éCLAIR", ["Éclair"]],
        ["iequals", "οδος", ["ΟΔΟΣ"]],
        ["iequals", "izmir", ["İzmir"]],
        ["iequals", "STRAßE", ["Straße"]],
        ["iequals", "a\0", []],
        ["icontains", "РИВ", ["Привет"]],
        ["icontains", "ÉC", ["Éclair", "éclair "]],
        ["icontains", "%_é", ["5%_É"]],
        ["icontains", "_", ["5%_É"]],
        ["istartsWith", "EC", ["eclair"]],
        ["iendsWith", "σ", ["ΟΔΟΣ"]],
        ["iendsWith", "AIR", ["Éclair", "eclair"]],
      ]
    ) {
      assert.deepEqual(
        await Word.query.where("text", operator, text).pluck("text"),
        expected,
        text,
      );
    }
  });

  it("sorts as a dictionary does", async () => {
    const words = [null, "", "_z", "10", "9", "a b", "ab", "apple", "Boom", "eclair", "Éclair"];
    words.push(
      "Edam",
      "Łódź",
      "Lyon",
      "Øl",
      "Oslo",
      "Straße",
      "Strauss",
      "Zoom",
      "Ωμέγα",
      "ёж",
      "Євген",
      "Жук",
      "Іван",
      "Йосип",
      "Љубав",
      "Марко",
      "Яр",
    );
    await store(words.toReversed());
    const sorted = Word.query.alphabetical();
    assert.deepEqual(await sorted.orderBy("text").pluck("text"), words);
    assert.deepEqual(await sorted.orderBy("-text").pluck("text"), words.toReversed());
    await store(["b", "A", "B", "a"]);
    assert.deepEqual(await sorted.orderBy("text").pluck("text"), ["A", "a", "b", "B"]);
  });

  it("keeps values unique in any case, and blames the field that was written", async () => {
    await Member.query.bulkInsert([{ name: "Émile" }, { name: "Emile" }]);
    const issues = [{ path: ["name"], message: "This is already taken" }];
    await assert.rejects(Member.query.insert({ name: "éMILE" }), { issues });
    await assert.rejects(Member.query.where({ id: 2 }).update({ name: "ÉMILE" }), { issues });
    assert.deepEqual(await Member.query.where("name", "iequals", "ÉMILE").pluck("name"), ["Émile"]);
    assert.match(context.log.at(-1).sql, /where .*name_key/);
  });

  if (context.engine !== "sqlite") return;
  it("leaves the file usable by other programs", () => {
    const other = new DatabaseSync(context.url.replace(/^sqlite:(\/\/)?/, ""));
    try {
      other.exec("insert into member (name) values ('Ann'); reindex; vacuum");
      assert.throws(() => other.exec("insert into member (name) values ('ANN')"), /UNIQUE/);
      assert.equal(other.prepare("pragma integrity_check").get().integrity_check, "ok");
      assert.equal(
        other.prepare("select name_key from member where id = 1").get().name_key,
        "émile",
      );
    } finally {
      other.close();
    }
  });
});
