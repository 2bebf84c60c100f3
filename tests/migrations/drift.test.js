import assert from "node:assert/strict";
import { field, model } from "@crax/db";
import { baseline, inspectInto } from "./adoption/journey.js";
import { onEngines } from "./project.js";

const tables = {
  sqlite: `create table shelf (id integer primary key);
    create table item (id integer primary key, qty smallint not null, name varchar(9) collate nocase,
      shelf_id int references shelf deferrable initially deferred, made text default (lower('A')),
      twice int as (qty * 2), constraint stocked check (qty > 0));
    create unique index named on item (name) where qty > 1; create index lowered on item (lower(name))`,
  postgres: `create type state as enum ('new', 'old'); create table shelf (id serial primary key);
    create table item (id serial primary key, qty smallint not null, name varchar(9), state state,
      tags text[], shelf_id int constraint shelved references shelf deferrable initially deferred,
      due timestamptz default now() + interval '7 days', twice int generated always as (qty * 2) stored,
      constraint stocked check (qty > 0));
    create unique index named on item (name) where qty > 1; create index lowered on item (lower(name))`,
  mysql: `create table item (id int primary key, qty smallint unsigned not null, name varchar(9),
      state enum('new', 'old'), due datetime default (now() + interval 7 day), twice int as (qty * 2),
      changed timestamp null on update current_timestamp, constraint stocked check (qty > 0),
      unique key named (name(4))) default charset latin1`,
};

const drifts = {
  sqlite: [
    ["qty smallint", "qty bigint", /qty is bigint, not smallint/],
    ["collate nocase", "collate rtrim", /name has collation rtrim, not nocase/],
    ["initially deferred", "initially immediate", /foreign key .* \(shelf_id\) is missing/],
    ["lower('A')", "upper('A')", /made has default upper\('A'\), not lower\('A'\)/],
    ["qty * 2", "qty * 3", /twice has formula qty \* 3, not qty \* 2/],
    ["qty > 0", "qty > 5", /check stocked .* is defined differently/],
    ["qty > 1", "qty > 2", /unique index named .* is defined differently/],
    ["lower(name)", "upper(name)", /index lowered .* is defined differently/],
  ],
  postgres: [
    ["qty smallint", "qty integer", /qty is integer, not smallint/],
    ["tags text[]", "tags integer[]", /tags is integer\[\], not text\[\]/],
    ["varchar(9)", 'varchar(9) collate "C"', /name has collation C, not default/],
    ["'old'", "'old', 'gone'", /state has members \["new","old","gone"\]/],
    [" initially deferred", "", /foreign key shelved .* is defined differently/],
    ["7 days", "8 days", /due has default .*8 days.*, not .*7 days/],
    ["qty * 2", "qty * 3", /twice has formula \(qty \* 3\), not \(qty \* 2\)/],
    ["qty > 0", "qty > 5", /check stocked .* is defined differently/],
    ["qty > 1", "qty > 2", /unique index named .* is defined differently/],
    ["lower(name)", "upper(name)", /index lowered .* is defined differently/],
  ],
  mysql: [
    [" unsigned", "", /qty is smallint(\(6\))?, not smallint unsigned/],
    ["latin1", "ascii", /name has collation ascii_general_ci, not latin1_swedish_ci/],
    ["'old'", "'old', 'gone'", /state has members \["new","old","gone"\]/],
    ["7 day", "8 day", /due has default .*8 day.*, not .*7 day/],
    ["qty * 2", "qty * 3", /twice has formula .* \* 3\)?, not .* \* 2/],
    [" on update current_timestamp", "", /changed has the value on update unchanged, not now/],
    ["qty > 0", "qty > 5", /check stocked .* is defined differently/],
    ["name(4)", "name(5)", /unique index named .* is defined differently/],
  ],
};

onEngines("check reports each way in which a copy of an adopted table differs", async (project) => {
  const { engine } = project;
  await project.sql(tables[engine]);
  await inspectInto(project);
  assert.doesNotMatch(await baseline(project), /Note/);

  const database = await project.newDatabase();
  // One change would hide another on the same column, so each is to a part of its own.
  await database.sql(
    drifts[engine].reduce((sql, [from, to]) => sql.replace(from, to), tables[engine]),
  );
  await project.ok("migrate --fake", { database });
  const output = await project.fails("check", /has drifted/, { database });
  for (const [, , report] of drifts[engine]) assert.match(output, report);
});

onEngines("SQL that the server has rewritten is no drift", async (project) => {
  const { engine } = project;
  const later = {
    sqlite: "datetime('now', '+7 days')",
    postgres: "now() + interval '1 week'",
    mysql: "NOW() + INTERVAL 7 DAY",
  };
  await project.evolve(model("Item", {
    name: field.string(9),
    qty: field.integer().native({ postgres: "INT2", mysql: "SMALLINT  UNSIGNED" }),
    due: field.datetime().defaultSql(later),
    loud: field.string(20).nullable().generated('UPPER("name")'),
    ...engine === "postgres" && { tags: field.array(field.text()).default(["a b", "c"]) },
  }, {
    checks: { known: `"name" IN ('a', 'b') AND "qty" BETWEEN 1 AND 9 AND "name" != 'c'` },
    indexes: engine === "mysql"
      ? [{ name: "short", expression: '"name"(4), "qty" DESC' }]
      : [{ name: "short", expression: 'lower("name") DESC', where: `"name" like 'a%'` }],
  }));
  assert.equal(await project.ok("check"), 'Database "default" matches its applied migrations');
});

onEngines("a baseline that names no native types or indexes passes with notes", async (project) => {
  const id = { sqlite: "integer", postgres: "serial", mysql: "int auto_increment" }[project.engine];
  await project.sql(`create table writer (id ${id} primary key, age smallint, name varchar(9),
      joined timestamp null default current_timestamp, code varchar(9) default (lower('A')),
      mentor int, constraint taught foreign key (mentor) references writer (id)
      ${project.engine === "mysql" ? "" : "deferrable initially deferred"});
    create index by_age on writer (age); create index latest on writer (joined desc); create unique index one_name on writer (name)`);
  const Writer = model("Writer", {
    age: field.integer().nullable(),
    name: field.string(9).nullable(),
    joined: field.datetime().nullable().defaultNow(),
    code: field.string(9).nullable(),
    mentor: field.foreignKey(() => Writer, { name: "taught", index: false }).nullable(),
  }, {
    unique: project.engine === "postgres" ? [] : [{ name: "one_name", columns: ["name"] }],
    indexes: [{ name: "latest", columns: ["joined"] }],
  });
  project.models(Writer);
  const said = await baseline(project);
  assert.match(said, /Note: column writer.age is smallint.*, where Crax would use int/);
  assert.match(said, /Note: column writer.code has the default/);
  assert.match(said, /Note: index by_age on writer \(age\) is only in the database/);
});

onEngines("a model may name the connection's own schema", async (project) => {
  const schema = project.engine === "postgres" ? "public" : project.database.name;
  const Shelf = model("Shelf", {}, { schema });
  await project.evolve([Shelf, model("Item", { shelf_id: field.foreignKey(Shelf) }, { schema })]);
  await project.ok("check");
}, { only: ["postgres", "mysql"] });
