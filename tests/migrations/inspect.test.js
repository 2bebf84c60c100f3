import assert from "node:assert/strict";
import { test } from "node:test";
import { field, model } from "@crax/db";
import { ownServer, ownServerTest } from "../db/own-server.js";
import { baseline, importModels, inspectInto } from "./adoption/journey.js";
import { onEngines, onSqlite, Project } from "./project.js";
import { slowTest } from "../support/services.js";

const on = (engine) => ({ only: [engine] });
const key = {
  sqlite: "integer primary key",
  postgres: "serial primary key",
  mysql: "int auto_increment primary key",
};

/** Runs the SQL, adopts what it made, and gives the models' source and the models. */
async function adopt(project, sql, flags) {
  await project.sql(sql);
  const source = await inspectInto(project, flags);
  const said = await baseline(project);
  return { source, said, ...await importModels(project) };
}

const columnOf = ({ metadata }, name) => metadata.columns.find((column) => column.name === name);

onEngines("a default is taken for a value only if it is one", async (project) => {
  const later = {
    sqlite: "datetime not null default (strftime('%Y-%m-%dT%H:%M:%fZ', 'now', '+7 days'))",
    postgres: "timestamptz not null default now() + interval '7 days'",
    mysql: "datetime not null default (now() + interval 7 day)",
  }[project.engine];
  const { Invite, said } = await adopt(
    project,
    `create table invite (id ${key[project.engine]}, expires ${later},
      blank varchar(9) not null default '', word varchar(9) default 'NULL', none int default null,
      zero smallint not null default 0, lowered varchar(9) default (lower('AB')))`,
  );
  assert.doesNotMatch(said, /Note/);
  assert.deepEqual(
    ["blank", "word", "none", "zero", "lowered"].map((name) => columnOf(Invite, name).default),
    [{ value: "" }, { value: "NULL" }, undefined, { value: 0 }, undefined],
  );
  const row = await project.connected(() => Invite.query.insert({}));
  assert.equal(Math.round((row.expires - Date.now()) / 864e5), 7);
  assert.equal(row.lowered, "ab");
});

onEngines("a unique index is a key for upserts and for foreign keys", async (project) => {
  const { Member, Badge } = await adopt(
    project,
    `create table member (id ${key[project.engine]}, email varchar(40) not null, visits int);
    create unique index member_email_key on member (email);
    create table badge (id ${key[project.engine]}, email varchar(40),
      foreign key (email) references member (email))`,
  );
  assert.deepEqual(Badge.metadata.foreignKeys[0].references.columns, ["email"]);
  await project.connected(async () => {
    for (const visits of [1, 2]) await Member.query.upsert({ email: "a", visits }, { on: "email" });
    assert.deepEqual(await Member.query.pluck("visits"), [2]);
  });
});

onEngines("a chosen table brings the tables that it refers to, unmanaged", async (project) => {
  const { Book, Writer, Other } = await adopt(
    project,
    `create table writer (id ${key[project.engine]}); create table other (id int primary key);
    create table book (id int primary key, writer_id int, foreign key (writer_id) references writer (id))`,
    "book",
  );
  assert.deepEqual([Book.metadata.managed, Writer.metadata.managed], [undefined, false]);
  assert.equal(Other, undefined);
});

onEngines("tables of other schemas are kept apart from their namesakes", async (project) => {
  await project.sql(`create schema auth; create schema billing;
    create table auth.users (id uuid primary key); create table users (id uuid primary key);
    create table profile (id uuid primary key references auth.users);
    create table billing.users (id serial primary key, plan varchar(9) unique)`);
  assert.match(await project.ok("inspectdb"), /add --schema auth,billing$/);
  await project.fails("inspectdb --schema absent", /schema "absent": it has no tables/);
  const { source, Profile, AuthUsers, BillingUsers } = await adopt(
    project,
    "",
    "--schema public,billing",
  );
  assert.equal(Profile.metadata.foreignKeys[0].references.table, "auth.users");
  assert.deepEqual([AuthUsers.metadata.managed, BillingUsers.metadata.managed], [false, undefined]);
  project.write("blog/models.ts", source.replace("string(9)", "string(20)"));
  await project.ok("makemigrations");
  await project.ok("migrate");
  await project.ok("check");
  await project.sql("alter table billing.users drop plan");
  await project.fails("check", /column billing.users.plan is missing/);
}, on("postgres"));

onEngines("a partitioned table is one model, and one target", async (project) => {
  const { source, said, Ticket } = await adopt(
    project,
    `create table event (id int, day date, primary key (id, day)) partition by range (day);
    create table event_old partition of event for values from (minvalue) to ('2024-01-01');
    create table event_new partition of event default;
    create table ticket (id serial primary key, event_id int, day date,
      foreign key (event_id, day) references event)`,
  );
  assert.deepEqual(source.match(/(?<=export const )\w+/g), ["Event", "Ticket"]);
  assert.equal(Ticket.metadata.foreignKeys.length, 1);
  assert.doesNotMatch(said, /Note/);
}, on("postgres"));

onEngines("a key that sets a required column to null is described", async (project) => {
  const { Payment, said } = await adopt(
    project,
    `create table rental (id ${key[project.engine]});
    create table payment (id int primary key, rental_id int not null references rental on delete set null)`,
  );
  assert.equal(Payment.metadata.foreignKeys[0].onDelete, "set null");
  assert.doesNotMatch(said, /Note/);
}, { only: ["sqlite", "postgres"] });

onSqlite("what no model can say is named, and does not bar the baseline", async (project) => {
  const { source, said } = await adopt(
    project,
    `create table "a.b" (id int); create table doomed (id int primary key);
    create table payment (id int primary key, doomed_id int constraint paid references doomed (id));
    create view broken as select * from doomed; drop table doomed`,
  );
  assert.match(source, /Left out: "a.b", since a model cannot have a table of that name/);
  assert.match(source, /Left out: "broken", since it cannot be read .*no such table/);
  assert.match(source, /Left to the database: foreign key paid .* "doomed" has no model/);
  assert.match(said, /Note: foreign key paid on payment \(doomed_id\) is only in the database/);
});

onSqlite("each form of time is found, and an empty column follows the others", async (project) => {
  const forms = {
    text: "'2024-06-01 12:00:00'",
    milliseconds: "1717243200000",
    seconds: "1717243200",
    julian: "2460463.0",
    "iso-offset": "'2024-06-01T12:00:00.000+00:00'",
    mixed: "'2024-06-01T14:00+02:00'",
  };
  const names = Object.keys(forms);
  const { Post } = await adopt(
    project,
    `create table post (id integer primary key, ${names.map((name) => `"${name}" datetime`)},
      again datetime, empty datetime default current_timestamp);
    insert into post values (1, ${Object.values(forms)}, 1717243200000, null)`,
  );
  const storages = [...names, "empty"].map((name) => columnOf(Post, name).storedAs);
  assert.deepEqual(storages, [...names, "milliseconds"]);
  await project.connected(async () => {
    const noon = new Date("2024-06-01T12:00Z");
    for (const name of names) {
      assert.deepEqual(await Post.query.where({ [name]: noon }).pluck(name), [noon], name);
      assert.equal(await Post.query.where(name, "<", new Date("2020-01-01")).count(), 0, name);
    }
    await Post.query.insert({ id: 2 });
  });
  const stored = await project.sql("select typeof(empty) as type from post where id = 2");
  assert.deepEqual(stored, [{ type: "integer" }]);
});

onSqlite("a field that does not say how its times are stored gets a note", async (project) => {
  await project.sql(`create table post (id integer primary key, at datetime not null);
    insert into post values (1, 1717243200000)`);
  project.models(model("Post", { at: field.datetime() }));
  for (const command of ["makemigrations --baseline", "check"]) {
    assert.match(await project.ok(command), /Note: column post.at .* storedAs: "milliseconds"/);
  }
});

onSqlite("a field holds the values that its column has, whatever was declared", async (project) => {
  const { Loose } = await adopt(
    project,
    `create table loose (id integer primary key, word int, big integer, long varchar(2),
      fine decimal(4,2), flag boolean, letter boolean, doc json, picture blob);
    insert into loose values (1, 'n/a', 9007199254740993, 'abc', 0.125, 2, 'f', '{', 'text')`,
  );
  assert.deepEqual(await project.connected(() => Loose.query.get(1)), {
    id: 1,
    word: "n/a",
    big: 9007199254740993n,
    long: "abc",
    fine: "0.125",
    flag: 2,
    letter: false,
    doc: "{",
    picture: "text",
  });
});

onEngines("a tinyint(1) is a boolean only while it holds 0 and 1", async (project) => {
  const { Task } = await adopt(
    project,
    `create table task (id int primary key, done tinyint(1), stage tinyint(1), token char(36));
    insert into task values (1, 1, 3, 'NOT-A-UUID')`,
  );
  const row = await project.connected(() => Task.query.get(1));
  assert.deepEqual(row, { id: 1, done: true, stage: 3, token: "NOT-A-UUID" });
}, on("mysql"));

test("tables are found on a server that keeps their names in lower case", {
  ...ownServerTest("mysql"),
  ...slowTest,
}, async (t) => {
  const server = await ownServer("mysql", { flags: ["--lower-case-table-names=1"] });
  t.after(() => server.remove());
  await Project.use("sqlite", async (project) => {
    project.config.databases.default = server.keys;
    const Cook = model("Cook", { name: field.string(9) }, { tableName: "Cook" });
    const dish = (more) =>
      model("Dish", { cook_id: field.foreignKey(Cook), ...more }, { tableName: "Dish" });
    project.models([Cook, dish()]);
    await project.ok("db_create_all");
    assert.match(await project.ok("db_create_all"), /Kept the existing table Cook/);
    assert.doesNotMatch(await baseline(project), /Note/);
    await project.evolve([Cook, dish({ title: field.string(9).nullable().index() })]);
    await project.ok("check");
    assert.match(await project.ok("inspectdb Dish"), /field.foreignKey\(Cook/);
    await project.connected(() => Cook.query.execute("alter table dish drop title"));
    await project.fails("check", /column Dish.title is missing/);
    assert.match(await project.ok("db_drop_all --yes"), /Dropped table [Dd]ish/);
  });
});
