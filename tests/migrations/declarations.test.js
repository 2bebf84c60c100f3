import assert from "node:assert/strict";
import { field, model } from "@crax/db";
import { createTable, onEngines, onSqlite } from "./project.js";
import { wholeDump } from "./whole-dump.js";

const post = (fields, options) => model("Post", fields, options);
const lastFile = (project) => project.read(`blog/migrations/default/${project.files().at(-1)}`);

/** Migrates, and checks that nothing is left to detect and that a revert undoes all of it. */
async function roundTrip(project, models, flags) {
  const before = await wholeDump(project);
  await project.evolve(models, flags);
  assert.equal(await project.ok("makemigrations"), "No changes detected");
  await project.ok("check");
  await project.ok("migrate --down --yes");
  assert.deepEqual(await wholeDump(project), before);
  await project.ok("migrate");
}

onSqlite("a file has the oldest format that can say it", async (project) => {
  await project.evolve(post({ title: field.text().column("headline") }));
  assert.match(lastFile(project), /format: 1,[^]*name: "headline"/);
  project.models(post({ heading: field.text().column("headline") }));
  assert.equal(await project.ok("makemigrations"), "No changes detected");
  await project.evolve(post({ headline: field.text(), at: field.time().nullable() }));
  assert.match(lastFile(project), /format: 2,/);
  project.migration("blog/0003_old", [createTable("shift", { name: "at", kind: "time" })]);
  await project.fails("migrate", /has format 1, and uses what only format 2 can say/);
});

onEngines(
  "computed defaults and generated columns are added, changed and dropped",
  async (project) => {
    const base = { price: field.integer(), qty: field.integer().nullable() };
    await project.evolve(post(base));
    await project.sql("insert into post (price) values (3)");
    const fields = (sql, price = "price") => ({
      total: field.integer().nullable().generated(sql).index(),
      [price]: base.price,
      qty: field.integer().defaultSql("1 + 1"),
      opens: field.time().default("09:30:00"),
      changed: field.datetime().default(new Date(0)).updateNow(),
    });
    const totals = () => project.sql("select total from post");
    await project.sql("update post set qty = 2");
    await roundTrip(project, post(fields('"price" * "qty"')));
    assert.deepEqual(await totals(), [{ total: 6 }]);
    await roundTrip(project, post(fields('"price" + "qty"')));
    assert.deepEqual(await totals(), [{ total: 5 }]);
    project.models(post(fields('"price" + "qty"', "cost")));
    await project.fails("makemigrations --rename post.price=cost", /column total uses "price"/);
    await project.evolve(post(fields('"cost" + "qty"', "cost")), "--rename post.price=cost");
    assert.doesNotMatch(lastFile(project), /name: "total"/);
    await project.sql("insert into post (cost) values (10)");
    assert.deepEqual(await project.sql("select total from post where cost = 10"), [{ total: 12 }]);
    project.models(post({ ...fields("0", "cost"), total: field.integer().nullable() }));
    await project.fails("makemigrations", /--drop post.total/);
  },
  { slow: true },
);

onEngines(
  "a computed default fills the nulls of a column that it makes required",
  async (project) => {
    await project.evolve(post({ qty: field.integer().nullable() }));
    await project.sql("insert into post (qty) values (null)");
    await project.evolve(post({ qty: field.integer().defaultSql("1 + 1") }));
    assert.deepEqual(await project.sql("select qty from post"), [{ qty: 2 }]);
  },
  { slow: true },
);

onEngines("unique, partial and expression indexes hold", async (project) => {
  const fields = { email: field.string(20), gone: field.integer().nullable() };
  await project.evolve(post(fields));
  const index = project.engine === "mysql"
    ? { expression: '"email"(3)' }
    : { expression: 'substr("email", 1, 3)', where: '"gone" is null' };
  const indexes = (name) => [{ name, unique: true, ...index }, { columns: ["gone"], unique: true }];
  await roundTrip(project, post(fields, { indexes: indexes("once") }));
  await roundTrip(project, post(fields, { indexes: indexes("single") }));
  await project.sql("insert into post (email, gone) values ('abc1', null), ('xyz', 1)");
  for (const row of ["'abc2', null", "'other', 1"]) {
    await assert.rejects(
      project.sql(`insert into post (email, gone) values (${row})`),
      /unique|Duplicate/i,
    );
  }
  await roundTrip(project, post(fields));
}, { slow: true });

onEngines("a native type or collation is changed only if every value fits", async (project) => {
  const small = field.integer().native({ postgres: "smallint", mysql: "smallint unsigned" });
  const whole = field.datetime().native({ postgres: "timestamp(0)", mysql: "datetime" });
  const old = { n: field.integer(), at: field.datetime(), name: field.string(9) };
  await project.evolve(post(old));
  await project.sql(
    "insert into post (n, at, name) values (70000, '2024-01-02 03:04:05.678', 'a')",
  );
  const collation = { postgres: "default", mysql: "latin1_swedish_ci" };
  project.models(post({ ...old, n: small, at: whole }, { collation }));
  await project.ok("makemigrations");
  await project.fails("migrate", /"post.n" holds a value that does not fit/);
  await project.sql("update post set n = 7");
  await project.fails("migrate", /"post.at" holds a value that does not fit/);
  await project.sql("update post set at = '2024-01-02 03:04:05'");
  const before = await wholeDump(project);
  await project.ok("migrate");
  assert.match(String(await wholeDump(project)), /smallint/);
  await project.ok("migrate --down");
  assert.deepEqual(await wholeDump(project), before);
}, { only: ["postgres", "mysql"] });

onEngines("a native enum gains and loses members, and becomes text", async (project) => {
  const models = (members, fallback = members[0]) => {
    const role = field.enum(members).native({ postgres: '"Role"', mysql: "enum(*)" });
    const list = project.engine === "postgres" ? { all: field.array(role).nullable() } : {};
    return [post({ role: role.default(fallback) }), model("Invite", { role, ...list })];
  };
  await roundTrip(project, models(["user", "it's"]));
  await project.sql(
    "insert into post (role) values ('it''s'); insert into invite (role) values ('it''s')",
  );
  await project.sql("create view posts as select id, role from post where role <> 'it''s'");
  await roundTrip(project, models(["guest", "user", "staff", "it's"], "user"));
  await roundTrip(project, models(["guest", "user", "staff", "it's", "new"], "new"));
  await roundTrip(project, models(["it's", "guest"]));
  assert.deepEqual(await project.sql("select role from post"), [{ role: "it's" }]);
  project.models(models(["guest"]));
  await project.ok("makemigrations");
  await project.fails("migrate", /is not a member of the enum/);
  project.removeLastMigration();
  await project.sql("drop view posts");
  await project.evolve(post({ role: field.text() }), "--drop invite");
  assert.deepEqual(await project.sql("select role from post"), [{ role: "it's" }]);
  assert.doesNotMatch(String(await wholeDump(project)), /guest/);
  await project.ok("migrate --down");
}, { only: ["postgres", "mysql"] });

onEngines("an enum's members become numbers by their text, not their place", async (project) => {
  await project.evolve(post({ size: field.enum(["20", "1"]).native({ mysql: "enum(*)" }) }));
  await project.sql("insert into post (size) values ('1')");
  await roundTrip(project, post({ size: field.integer() }));
  assert.deepEqual(await project.sql("select size from post"), [{ size: 1 }]);
}, { only: ["mysql"] });

onSqlite("columns that share an enum type must agree on its members", async (project) => {
  const role = (...members) => field.enum(members).native({ postgres: "role" });
  project.models(post({ a: role("x"), b: role("y") }));
  await project.fails("makemigrations", /"post.a" and "post.b" share the type role/);
});

onEngines("arrays, plain numbers and other types change with nothing lost", async (project) => {
  const fields = (tag, price, host) => ({ tags: field.array(tag), price, host });
  const inet = field.other({ postgres: "inet" });
  await roundTrip(project, post(fields(field.string(5), field.decimal(), inet)));
  await project.sql(
    `insert into post (tags, price, host) values ('{abc,"d e"}', 1.255, '10.0.0.1/8')`,
  );
  await roundTrip(project, post(fields(field.text(), field.decimal(), field.text())));
  for (const narrow of [[field.string(2), field.decimal()], [field.text(), field.decimal(5, 2)]]) {
    project.models(post(fields(...narrow, field.text())));
    await project.ok("makemigrations");
    await project.fails("migrate", /holds a value that does not fit/);
    project.removeLastMigration();
  }
}, { only: ["postgres"] });

onSqlite("what an engine lacks is named before anything runs", async (project) => {
  project.models([model("First", {}), post({ tags: field.array(field.text()) })]);
  await project.ok("makemigrations");
  await project.fails("migrate", /"tags" on sqlite: only PostgreSQL has arrays/);
  assert.deepEqual(await project.database.schema(), []);
});

onSqlite("times stored as numbers are rewritten as Crax's, and back", async (project) => {
  await project.evolve(post({ at: field.datetime({ storedAs: "milliseconds" }).nullable() }));
  await project.sql("insert into post (at) values (1717243200123), (-1), (null)");
  await roundTrip(project, post({ at: field.datetime().nullable() }));
  const times = (await project.sql("select at from post")).map(({ at }) => at);
  assert.deepEqual(times, ["2024-06-01T12:00:00.123Z", "1969-12-31T23:59:59.999Z", null]);
  project.models(post({ at: field.datetime({ storedAs: "seconds" }).nullable() }));
  await project.ok("makemigrations");
  await project.fails("migrate", /does not fit/);
});

onEngines("a table in another schema is made, changed and moved", async (project) => {
  const schema = project.engine === "mysql" ? (await project.newDatabase()).name : "auth";
  const models = (fields, options) => {
    const User = model("User", { name: field.string(9).index(), ...fields }, options);
    return [User, post({ user_id: field.foreignKey(User) })];
  };
  await roundTrip(project, models({}, { schema }));
  await project.sql(
    `insert into ${schema}.user (name) values ('a'); insert into post (user_id) values (1)`,
  );
  await roundTrip(project, models({ name: field.string(20) }, { schema }));
  await project.evolve(
    models({ name: field.string(20) }, { tableName: "member" }),
    `--rename ${schema}.user=member`,
  );
  assert.deepEqual(await project.sql("select name from member"), [{ name: "a" }]);
  await project.ok("migrate --down");
  await project.ok("db_drop_all --yes");
  await assert.rejects(project.sql(`select * from ${schema}.user`));
}, { only: ["postgres", "mysql"] });

onEngines("an unmanaged table is referred to and left alone", async (project) => {
  const models = (options) => {
    const Author = model("Author", { name: field.string(9) }, options);
    const Names = model("Names", { name: field.text() }, { managed: false, primaryKey: false });
    return [Author, Names, post({ author_id: field.foreignKey(Author) })];
  };
  await project.evolve(models());
  await project.sql("insert into author (name) values ('kept')");
  const before = await wholeDump(project);
  await roundTrip(project, models({ managed: false }));
  assert.deepEqual(await wholeDump(project), before);
  const [Author] = models({ managed: false });
  await project.evolve([
    ...models({ managed: false }),
    model("Note", { by: field.foreignKey(Author) }),
  ]);
  await assert.rejects(project.sql("insert into note values (1, 9)"), /foreign key/i);
  await project.ok("db_drop_all --yes");
  assert.deepEqual(await project.sql("select name from author"), [{ name: "kept" }]);
}, { slow: true });

onEngines("a foreign key can be deferred, and set its default", async (project) => {
  const Author = model("Author", {});
  const key = field.foreignKey(Author, { onDelete: "set default", deferrable: "deferred" });
  await roundTrip(project, [Author, post({ author_id: key.default(1) })]);
  await project.sql(`begin; insert into post (author_id) values (2);
    insert into author values (1), (2); commit; delete from author where id = 2`);
  assert.deepEqual(await project.sql("select author_id from post"), [{ author_id: 1 }]);
}, { only: ["sqlite", "postgres"] });

onEngines("a sequence that a default names is made, and goes with it", async (project) => {
  await roundTrip(
    project,
    post({ n: field.integer().defaultSql("nextval('\"Numbers\"'::regclass)") }),
  );
  assert.deepEqual(await project.sql("insert into post default values returning n"), [{ n: 1 }]);
}, { only: ["postgres"] });

onEngines("a column grows under a generated one, which keeps its index", async (project) => {
  const sized = (length) =>
    post({
      title: field.string(length),
      loud: field.string(20).generated('upper("title")').index(),
    });
  await project.evolve(sized(5));
  await project.sql("insert into post (title) values ('a')");
  await roundTrip(project, sized(9));
  assert.deepEqual(await project.sql("select loud from post"), [{ loud: "A" }]);
});

onEngines("computed values go under several indexes, which keep their order", async (project) => {
  const indexes = [["size"], ["size", "id"], ["id", "other"]];
  await project.evolve(post({ size: field.integer(), other: field.integer() }, { indexes }));
  await project.sql("insert into post (size, other) values (2, 1)");
  const before = await wholeDump(project);
  const column = { name: "size", kind: "bigint" };
  const operation = {
    op: "alterColumn",
    table: "post",
    column,
    using: '"size" * 2',
    reverseUsing: '"size" / 2',
  };
  project.migration("blog/0002_double", [operation], { after: ["blog/0001_initial"] });
  await project.ok("migrate");
  await project.ok("migrate --down");
  assert.deepEqual(await wholeDump(project), before);
}, { only: ["mysql"] });

onEngines("a key out of another database is refused, not sent to a namesake", async (project) => {
  const Post = post({});
  project.models([Post, model("Note", { post_id: field.foreignKey(Post) }, { schema: "other" })]);
  await project.ok("makemigrations");
  await project.fails("migrate", /the model of "post" must name its "schema" too/);
}, { only: ["mysql"] });

onEngines("a new member is added in place, whatever it is called", async (project) => {
  const kinds = (...members) => post({ kind: field.enum(members).native({ postgres: "kind" }) });
  await project.evolve(kinds("page"));
  const identity = () => project.sql("select 'kind'::regtype::oid::text");
  const before = await identity();
  await project.evolve(kinds("post", "page"));
  assert.deepEqual(await identity(), before);
}, { only: ["postgres"] });
