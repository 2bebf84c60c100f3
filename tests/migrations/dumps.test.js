import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { field, model } from "@crax/db";
import { onEngines, onSqlite } from "./project.js";

// Team and Player refer to each other, and a player may refer to a later one.
const Team = model("Team", {
  name: field.string(20).unique().column("team name"),
  captain_id: field.foreignKey(() => Player, { onDelete: "restrict" }).nullable(),
});
const Player = model("Player", {
  team_id: field.foreignKey(Team),
  rival_id: field.foreignKey(() => Player).nullable(),
  twice: field.integer().nullable().generated('"team_id" * 2'),
});
const Sample = model("Sample", {
  text: field.text().nullable().default("default"),
  big: field.bigint().nullable(),
  ratio: field.float().nullable(),
  price: field.decimal(30, 4).nullable(),
  flag: field.boolean().nullable(),
  day: field.date().nullable(),
  clock: field.time().nullable(),
  changed: field.datetime().nullable().updateNow(),
  uuid: field.uuid().nullable(),
  data: field.json().nullable(),
  bytes: field.bytes().nullable(),
  state: field.enum(["on", "off"]).nullable(),
});
const Emptied = model("Emptied", { note: field.text() });
const models = [Team, Player, Sample, Emptied];

const FROZEN = fileURLToPath(new URL("frozen/dump-1.jsonl", import.meta.url));
const frozenText = readFileSync(FROZEN, "utf8");
const nulls = Object.fromEntries(Object.keys(Sample.c).map((name) => [name, null]));
const samples = [
  { ...nulls, id: 0, text: "", bytes: new Uint8Array(), flag: false },
  {
    id: 1,
    text: 'a\n"\\\u2028🙂 ',
    big: -(2n ** 63n),
    ratio: 0.1 + 0.2,
    price: "-12345678901234567890.1230",
    flag: true,
    day: "1000-01-01",
    clock: "23:59:59.999999",
    changed: new Date("2024-03-10T02:30:00.123Z"),
    uuid: "0f8fad5b-d9cb-469f-a165-70867728950e",
    data: { a: [1, null, "é"] },
    bytes: new Uint8Array([0, 255, 10]),
    state: "off",
  },
  { ...nulls, id: 2 },
  { ...nulls, id: 3, data: Number("12345678901234567890") },
];

const path = (project, name = "dump.jsonl") => join(project.root, name);
const rowsOf = (text) => text.split("\n").slice(1).join("\n").replace(/(?<=[:,]) /g, "");

async function prepare(project) {
  project.models(models);
  await project.ok("db_create_all");
}

async function assertEmpty(project) {
  for (const { tableName } of models) {
    assert.deepEqual([...await project.sql(`select * from ${tableName}`)], []);
  }
}

onEngines("a dump of format 1 loads whole, and comes out the same", async (project) => {
  await prepare(project);
  const before = await project.database.schema();
  assert.match(await project.ok(["loaddata", FROZEN]), /player: 2 rows\n.*Loaded 7 rows/s);
  assert.deepEqual(await project.database.schema(), before);

  await project.ok(["dumpdata", "-o", path(project)]);
  assert.equal(rowsOf(project.read("dump.jsonl")), rowsOf(frozenText));
  assert.match(project.read("dump.jsonl"), /"table":"emptied".*?"rows":0,"counter":"7"/);
  if (process.platform !== "win32") assert.equal(statSync(path(project)).mode & 0o777, 0o600);

  await project.connected(async () => {
    assert.deepEqual(await Sample.query.all(), samples);
    assert.equal(await Sample.query.where({ data: null }).count(), 1);
    assert.deepEqual(await Player.query.get(1), { id: 1, team_id: 5, rival_id: 2, twice: 10 });
    // Each counts on from the last key that was handed out, and not from the last row.
    assert.equal((await Team.query.insert({ name: "new" })).id, 41);
    assert.equal((await Emptied.query.insert({ note: "" })).id, 8);
    await assert.rejects(Player.query.insert({ team_id: 99 }), { issueStatus: 422 });
  });

  await project.fails(["loaddata", FROZEN], /there are rows in .*--replace or --append/);
  await project.fails(["loaddata", FROZEN, "--replace"], /deletes all data.*Give --yes/s);
  await project.ok(["dumpdata", "Team", "-o", path(project, "teams.gz")]);
  await project.fails(
    ["loaddata", path(project, "teams.gz"), "--replace", "-y"],
    /"player" is not in it, and has rows that refer to "team"/,
  );
  await project.fails(["loaddata", FROZEN, "--append"], /lines \d+ to \d+, in "\w+"/);
  await project.ok(["loaddata", FROZEN, "--replace", "-y"]);
  assert.equal((await project.sql("select * from team")).length, 1);
});

onEngines("a load that fails leaves nothing", async (project) => {
  await prepare(project);
  const before = await project.database.schema();
  const whole = frozenText;
  for (
    const [text, problem] of [
      [whole.replace('{"end":true}\n', ""), /ends too early/],
      [whole.replace("[1,5,2]", "[1,5,9]"), /rival_id/],
      [whole.replace("[2,5,null]\n", ""), /is not a row of "player"/],
      [whole.replace("9223372036854775808", "9223372036854775809"), /line \d+, in "sample".*"big"/],
      [whole.replace("00.123Z", "00.123456Z"), /3 digits of a second/],
      [whole + whole, /goes on after its end/],
    ]
  ) {
    project.write("dump.jsonl", text);
    assert.match(await project.fails(["loaddata", path(project)], problem), /Nothing was loaded/);
    await assertEmpty(project);
  }
  assert.deepEqual(await project.database.schema(), before);
});

const Node = model("Node", { next_id: field.foreignKey(() => Node) });

onEngines("required references run forwards over many statements", async (project) => {
  project.models(Node);
  await project.ok("db_create_all");
  await project.connected(async () => {
    await Node.query.bulkInsert(Array.from({ length: 1200 }, () => ({ next_id: 1 })));
    await Node.query.everyRow().update({ next_id: 1200 });
  });
  await project.ok(["dumpdata", "-o", path(project, "dump.gz")]);
  await project.ok(["loaddata", path(project, "dump.gz"), "--replace", "--yes"]);
  await project.connected(async () => {
    assert.equal(await Node.query.where({ next_id: 1200 }).count(), 1200);
  });
});

const Native = model("Native", {
  at: field.datetime().native({ postgres: "timestamptz" }),
  ratio: field.float(),
  tags: field.array(field.bigint().nullable()),
  span: field.other({ postgres: "int4range" }),
});

onEngines("PostgreSQL gets back what only it can hold", async (project) => {
  project.models(Native);
  await project.ok("db_create_all");
  await project.sql("alter table native alter id set generated always");
  await project.sql(
    "insert into native (at, ratio, tags, span) values ('infinity', 'NaN', '{1,NULL}', '[1,5)'), " +
      "('2024-01-01 00:00:00.123456Z', '-Infinity', '{}', 'empty')",
  );
  const read = async () => [...await project.sql("select native::text from native order by id")];
  const before = await read();
  await project.ok(["dumpdata", "-o", path(project)]);
  await project.ok(["loaddata", path(project), "--replace", "--yes"]);
  assert.deepEqual(await read(), before);
}, { only: ["postgres"] });

onSqlite("what cannot be dumped or loaded is refused before any work", async (project) => {
  project.models(models);
  await project.fails(["loaddata", FROZEN], /run migrate/);
  await project.fails(["dumpdata", "-o", path(project)], /no such table|run migrate/);
  assert.ok(!existsSync(path(project)));
  assert.deepEqual(readdirSync(project.root).filter((name) => name.includes("partial")), []);
  await project.ok("db_create_all");
  await project.sql("create table stray (id integer)");
  const output = await project.ok(["dumpdata", "-e", "Sample,player", "-o", path(project)]);
  assert.match(output, /for lack of a managed model: stray\nteam: 0 rows\nemptied: 0 rows\nWrote/);
  await project.fails("dumpdata Teem", /"Teem": it is no app, model or table/, { code: 2 });

  const whole = project.read("dump.jsonl");
  for (
    const [text, problem] of [
      ["[]", /not written by dumpdata/],
      [whole.replace('"format":1', '"format":2'), /has format 2/],
      [whole.replace('"rows":0', '"rows":0,"counter":"1; drop"'), /header is damaged/],
      [whole.replace('"note"', '"old"'), /"emptied.old" is not in the model/],
      [whole.replaceAll("emptied", "gone"), /no model has its table "gone"/],
      [new Uint8Array([0xff, 0xfe, 123, 0]), /not in UTF-8/],
    ]
  ) {
    project.write("dump.jsonl", text);
    await project.fails(["loaddata", path(project)], problem);
  }
  await project.fails(["loaddata", path(project, "none.gz")], /ENOENT/);
  project.write("dump.jsonl", `> site@1.0.0 crax\n\n${whole}`.replaceAll("\n", "\r\n"));
  await project.ok(["loaddata", path(project)]);
});

onSqlite("one dump holds every database, and a load may take one of them", async (project) => {
  const Log = model("Log", { text: field.text() }, { database: "logs" });
  project.config.databases.logs = (await project.newDatabase()).url;
  project.models([Log, Emptied]);
  await project.ok("db_create_all");
  const addRows = () =>
    project.connected(async () => [
      (await Log.query.insert({ text: "a" })).id,
      (await Emptied.query.insert({ note: "b" })).id,
    ]);
  await addRows();
  await project.ok(["dumpdata", "-o", path(project)]);
  await addRows();
  const output = await project.ok(["loaddata", path(project), "-d", "logs", "--replace", "-y"]);
  assert.equal(output, "logs/log: 1 row\nLoaded 1 row");
  assert.equal((await project.sql("select * from emptied")).length, 2);
  assert.deepEqual(await addRows(), [3, 3]);
});

onSqlite("a unique column takes no constant fill", async (project) => {
  await project.evolve(model("Page", { title: field.text() }));
  project.models(model("Page", { title: field.text(), slug: field.string(9).unique() }));
  await project.fails("makemigrations --fill page.slug=a", /it is unique/, { code: 2 });
  assert.doesNotMatch(await project.fails("makemigrations", /--no-fill page.slug/), /--fill/);
  await project.fails("makemigrations", /Stopped/, { answers: ["a"] });
  assert.equal(project.files().length, 1);
  await project.ok("makemigrations --no-fill page.slug");
});
