import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { field, model } from "@crax/db";
import { onEngines } from "./project.js";
import { wholeDump } from "./whole-dump.js";

// These models say as little as format 1 can, so all else must come from the database itself.

async function adopt(project, { sql, models }) {
  await project.sql(sql[project.engine] ?? sql);
  project.models(models);
  await project.ok("makemigrations", { database: await project.newDatabase() });
  await project.ok("migrate --fake");
  return await wholeDump(project);
}

async function assertReverts(project, before) {
  await project.ok("migrate --down --yes");
  assert.deepEqual(await wholeDump(project), before);
}

const shop = {
  sqlite: `
    CREATE TABLE [person] ( -- people, (all of them)
      id INTEGER PRIMARY KEY,
      name NVARCHAR(40) COLLATE NOCASE NOT NULL ON CONFLICT FAIL DEFAULT 'a, b',
      age SMALLINT CHECK (age >= 0), /* years */
      seen DATETIME DEFAULT CURRENT_TIMESTAMP,
      "the code" CHAR(4) UNIQUE
    );
    CREATE TABLE pet (name TEXT, person_id INTEGER REFERENCES person ON DELETE SET NULL DEFERRABLE INITIALLY DEFERRED);
    CREATE UNIQUE INDEX by_name ON person (lower(name)) WHERE age > 1;
    CREATE VIEW adults AS SELECT name, age FROM person WHERE age > 17;
    CREATE TRIGGER renamed AFTER UPDATE ON person BEGIN UPDATE pet SET name = new.name; END;`,
  postgres: `
    create table person (id serial primary key, name varchar(40) not null default 'a, b',
      age smallint check (age >= 0), seen timestamp default now(), "the code" char(4) unique);
    comment on column person.name is 'In full';
    create table pet (name text, person_id integer references person on delete set null
      deferrable initially deferred);
    comment on constraint pet_person_id_fkey on pet is 'Owner';
    create unique index by_name on person (lower(name)) where age > 1;
    create view adults with (security_barrier) as select name, age from person where age > 17;
    create view adult_names as select name from adults;
    comment on view adults is 'Of age'; comment on column adults.name is 'Too';
    grant select on adults to public;
    create function renamed() returns trigger language plpgsql
      as 'begin update pet set name = new.name; return new; end';
    create trigger renamed after update on person for each row execute function renamed();`,
  mysql: `
    create table person (id int unsigned auto_increment primary key comment 'Key',
      name varchar(40) character set latin1 not null default 'a, b' comment 'In (full), it''s',
      age smallint unsigned check (age >= 0),
      seen timestamp null default current_timestamp on update current_timestamp,
      \`the code\` char(4), unique \`person_the code_key\` (\`the code\`), key by_name (name(5)))
      collate utf8mb4_general_ci comment 'People';
    create table pet (name text, person_id int unsigned,
      constraint pet_person_id_fkey foreign key (person_id) references person (id) on delete set null);
    create view adults as select p.name, p.age from person as p where age > 17;
    create trigger renamed after update on person for each row update pet set name = new.name;`,
};

function shopModels(fields = {}, { pet = {}, options } = {}) {
  const all = {
    name: field.string(40).default("a, b"),
    age: field.integer().nullable(),
    seen: field.datetime().nullable().defaultNow(),
    "the code": field.string(4).nullable().unique(),
    ...fields,
  };
  const present = (fields) => Object.fromEntries(Object.entries(fields).filter(([, is]) => is));
  const Person = model("Person", present(all), options);
  const person_id = field.foreignKey(Person, { onDelete: "set null", index: false }).nullable();
  const petFields = present({ name: field.text().nullable(), person_id, ...pet });
  return [Person, model("Pet", petFields, { primaryKey: false })];
}

function adoptShop(project) {
  const sql = `${shop[project.engine]}
    insert into person (name, age, seen) values ('Émile', 30, '2020-01-02 03:04:05'), ('gone', 1, null);
    delete from person where age = 1;
    insert into pet values ('gone', null), ('Rex', 1); delete from pet where name = 'gone'`;
  return adopt(project, { sql, models: shopModels() });
}

onEngines("a longer string changes in its length and in nothing else", async (project) => {
  const before = await adoptShop(project);
  await project.evolve(shopModels({
    name: field.string(80).default("a, b"),
    "the code": field.string(6).nullable().unique(),
  }));
  const longer = before.map((line) => line.replace("(40)", "(80)").replace("(4)", "(6)"));
  assert.deepEqual(await wholeDump(project), longer.sort());
  await assertReverts(project, before);
});

onEngines("each change to an adopted table is reverted to the letter", async (project) => {
  const before = await adoptShop(project);
  const changes = [
    [{ age: field.bigint().nullable(), name: field.text().nullable().default("c") }],
    [{ age: field.integer().default(7), seen: field.datetime().nullable() }],
    [{ id: field.bigint().autoIncrement() }],
    [{ "the code": field.string(4).nullable(), rank: field.enum(["a", "b"]).default("a").index() }],
    [{}, { pet: { person_id: field.integer().nullable() } }],
    [{}, { options: { checks: { young: '"age" < 200' }, indexes: [["age", "seen"]] } }],
  ];
  for (const change of changes) {
    await project.evolve(shopModels(...change));
    assert.notDeepEqual(await wholeDump(project), before);
    await assertReverts(project, before);
    project.removeLastMigration();
  }
});

onEngines("a dropped column or table comes back as it was defined", async (project) => {
  await adoptShop(project);
  await project.sql("delete from pet");
  const before = await wholeDump(project);
  await project.evolve(
    shopModels({ "the code": undefined }, { pet: { person_id: undefined } }),
    ["--drop", "person.the code", "--drop", "pet.person_id"],
  );
  await assertReverts(project, before);
  project.removeLastMigration();

  const trigger = `drop trigger renamed ${project.engine === "postgres" ? "on person" : ""}`;
  project.models(shopModels()[0]);
  await project.ok("makemigrations --drop pet");
  await project.fails("migrate", /the trigger renamed uses "pet", which would be dropped/);
  await project.sql(trigger);
  const without = await wholeDump(project);
  await project.ok("migrate");
  await assertReverts(project, without);
}, { slow: true });

onEngines("what would break a view, trigger or index is refused untouched", async (project) => {
  const before = await adoptShop(project);
  const extra = { first: field.integer().nullable() };
  const refused = async (fields, flags, pattern) => {
    project.models(shopModels({ ...extra, ...fields }));
    await project.ok(`makemigrations ${flags}`);
    await project.fails("migrate", pattern);
    assert.deepEqual(await wholeDump(project), before);
    project.removeLastMigration();
  };
  await refused(
    { age: undefined },
    "--drop person.age",
    /(index by_name|view adults) uses "person.age"/,
  );
  await refused({ name: field.string(2) }, "-m short", /does not fit string\(2\)/);
  if (project.engine === "sqlite") return;
  const renamed = { name: undefined, label: field.string(40).default("a, b") };
  await refused(renamed, "--rename person.name=label", /trigger renamed uses "person.name"/);
});

onEngines("a hand-written step that sees to a view lets the rename run", async (project) => {
  await adoptShop(project);
  const rename = { op: "renameColumn", table: "person", name: "age", to: "years" };
  const after = { after: ["blog/0001_initial"] };
  project.migration("blog/0002_years", [rename], after);
  await project.fails("migrate", /view adults uses "person.age", which would be renamed/);
  const up = "create or replace view adults as select name from person where years > 17";
  project.migration("blog/0002_years", [rename, { op: "sql", up, down: [] }], after);
  await project.ok("migrate");
  assert.deepEqual(await project.sql("select * from adults"), [{ name: "Émile" }]);
}, { only: ["mysql"] });

onEngines("old orphans and faulty keys stop no migration", async (project) => {
  await adoptShop(project);
  await project.sql(`pragma foreign_keys = off; insert into pet values ('stray', 9);
    create table faulty (age integer references person (age))`);
  const before = await wholeDump(project);
  await project.evolve(shopModels({ id: field.bigint().autoIncrement() }));
  await assertReverts(project, before);
  project.removeLastMigration();
  const orphan = { op: "sql", up: "insert into pet values ('new', 8)", down: [] };
  project.migration("blog/0002_orphan", [orphan], { after: ["blog/0001_initial"] });
  await project.fails("migrate", /does not exist, from "pet" to "person"/);
}, { only: ["sqlite"] });

onEngines("a rename keeps a view's columns, and its revert every quote", async (project) => {
  const before = await adoptShop(project);
  const fields = { age: undefined, years: field.integer().nullable() };
  const models = shopModels(fields, { options: { tableName: "human" } });
  await project.evolve(models, "--rename person=human --rename human.age=years");
  assert.deepEqual(await project.sql("select * from adults"), [{ name: "Émile", age: 30 }]);
  await assertReverts(project, before);
}, { only: ["sqlite", "postgres"] });

onEngines("a STRICT table gets only the types that it can have", async (project) => {
  const log = (fields) => model("Log", { n: field.integer(), ...fields });
  const before = await adopt(project, {
    sql:
      "create table log (id integer primary key, n int not null) strict; insert into log values (1, 2)",
    models: log(),
  });
  const Log = log({
    n: field.string(3),
    done: field.boolean().default(true),
    at: field.datetime().defaultNow(),
  });
  await project.evolve(Log);
  const { n, done, at } = await project.connected(() => Log.query.first());
  assert.deepEqual([n, done, at instanceof Date], ["2", true, true]);
  await assertReverts(project, before);
}, { only: ["sqlite"] });

onEngines("a foreign key that its table would forget is refused untouched", async (project) => {
  const Old = model("Old", {});
  const sql = "create table old (id int auto_increment primary key) engine = MyISAM";
  const before = await adopt(project, { sql, models: Old });
  project.models([Old, model("Note", { old_id: field.foreignKey(Old) })]);
  await project.ok("makemigrations");
  await project.fails("migrate", /"old" is partitioned or has a storage engine without/);
  assert.deepEqual(await wholeDump(project), before);
}, { only: ["mysql"] });

onEngines("a list of values in a check or view keeps its form", async (project) => {
  await adoptShop(project);
  await project.sql(`alter table person add check (name not in ('x', 'y'));
    create view chosen as select id from person where name in ('x', 'y')`);
  const before = await wholeDump(project);
  await project.evolve(shopModels({ name: field.string(80).default("a, b") }));
  await assertReverts(project, before);
}, { only: ["postgres"] });

onEngines("a history from before there were originals gains their column", async (project) => {
  const before = await adoptShop(project);
  await project.sql("alter table crax_migrations drop column replaced");
  await project.evolve(shopModels({ age: field.bigint().nullable() }));
  await assertReverts(project, before);
}, { slow: true });

onEngines("a wider key takes its sequence along", async (project) => {
  await adoptShop(project);
  await project.sql("select setval('person_id_seq', 2147483647)");
  await project.evolve(shopModels({ id: field.bigint().autoIncrement() }));
  const added = await project.sql("insert into person default values returning id::text");
  assert.deepEqual(added, [{ id: "2147483648" }]);
}, { only: ["postgres"] });

onEngines("a materialized view is refused, not refreshed", async (project) => {
  await adoptShop(project);
  await project.sql("create materialized view frozen as select name from adults");
  project.models(shopModels({ name: field.string(80).default("a, b") }));
  await project.ok("makemigrations");
  await project.fails("migrate", /view frozen depends on it and is materialized[^]*rolled back/);
}, { only: ["postgres"] });

onEngines("a new foreign key takes its target's real type and collation", async (project) => {
  const Account = model("Account", {});
  const Tag = model("Tag", { code: field.string(9).primaryKey() });
  const note = (fields) => model("Note", fields);
  const before = await adopt(project, {
    sql: `create table account (id smallint unsigned auto_increment primary key);
      create table tag (code varchar(9) collate utf8mb4_unicode_ci primary key);
      create table note (id int auto_increment primary key, account_id int comment 'Whose')`,
    models: [Account, Tag, note({ account_id: field.integer().nullable() })],
  });
  const keys = {
    account_id: field.foreignKey(Account, { index: false }).nullable(),
    tag: field.foreignKey(Tag).nullable(),
  };
  await project.evolve([Account, Tag, note(keys), model("Link", keys)]);
  await assert.rejects(project.sql("insert into link (account_id) values (1)"), /foreign key/);
  await assert.rejects(project.sql("insert into link (tag) values ('x')"), /foreign key/);
  await assertReverts(project, before);
}, { only: ["mysql"] });

onEngines("an index over the server's own for a foreign key can be reverted", async (project) => {
  const before = await adoptShop(project);
  const [Person] = shopModels();
  const person_id = field.foreignKey(Person, { onDelete: "set null" }).nullable();
  await project.evolve([Person, shopModels({}, { pet: { person_id } })[1]]);
  await assertReverts(project, before);
}, { only: ["mysql"] });

onEngines("filling a column stamps no other", async (project) => {
  await adoptShop(project);
  const seen = await project.sql("select seen from person");
  await project.evolve(shopModels({ "the code": field.string(4).default("none").unique() }));
  assert.deepEqual(await project.sql("select seen from person where `the code` = 'none'"), seen);
}, { only: ["mysql"] });

onEngines("a SQL file stops where it would lose a definition", async (project) => {
  await adoptShop(project);
  if (project.engine === "sqlite") await project.sql("drop index by_name; drop trigger renamed");
  const before = await wholeDump(project);
  project.models(shopModels({ name: field.string(80).default("a, b") }));
  await project.ok("makemigrations");
  const path = /\S+0002\S+/.exec(await project.ok("migrate --sql"))[0];
  const script = readFileSync(path, "utf8").replace(".bail on", "");
  await assert.rejects(project.sql(script), /only migrate can keep/);
  if (project.engine === "postgres") await project.sql("rollback");
  assert.deepEqual(await wholeDump(project), before);
});

onEngines("constraints with no comma between them are told apart", async (project) => {
  const models = (part, box, checks) => {
    const Box = model("Box", {}, { tableName: box });
    return [
      Box,
      model("Part", { x: field.foreignKey(Box, { index: false }) }, { tableName: part, checks }),
    ];
  };
  const before = await adopt(project, {
    sql: `create table "Big Box" (id integer primary key);
      create table part (id integer primary key, x int not null,
        check (id > 0) check (id < 9) foreign key (x) references "big box")`,
    models: models("part", "Big Box", { small: "id < 9" }),
  });
  await project.evolve(models("piece", "crate"), [
    "--rename",
    "part=piece",
    "--rename",
    "Big Box=crate",
  ]);
  assert.match(
    String(await wholeDump(project)),
    /check \(id > 0\) foreign key \(x\) references "crate"\)/,
  );
  await assertReverts(project, before);
}, { only: ["sqlite"] });

onEngines(
  "partitions get back the keys that a new one of their table took over",
  async (project) => {
    const Shop = model("Shop", {});
    const sale = (shop) => model("Sale", { n: field.integer(), shop }, { primaryKey: false });
    const before = await adopt(project, {
      sql: `create table shop (id serial primary key);
      create table sale (n int not null, shop int not null) partition by range (n);
      create table rest partition of sale default;
      create index own on rest (shop); create index other on rest (n);
      alter table rest add foreign key (shop) references shop`,
      models: [Shop, sale(field.integer())],
    });
    await project.evolve([Shop, sale(field.foreignKey(Shop))]);
    await assertReverts(project, before);
  },
  { only: ["postgres"] },
);
