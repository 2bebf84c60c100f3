import assert from "node:assert/strict";
import { field, model } from "@crax/db";
import { createTable, onEngines, onSqlite } from "./project.js";

const post = (fields, options) => model("Post", fields, options);

onSqlite("without a terminal, every open question names its flag", async (project) => {
  await project.evolve([post({ title: field.text() }), model("Tag", {})]);
  project.models([post({ headline: field.string(9) }), model("Label", {})]);
  const output = await project.fails("makemigrations", /nothing was written/);
  for (
    const flag of [
      "--rename tag=label",
      "--drop tag",
      "--rename post.title=headline",
      "--fill post.headline=<value>",
    ]
  ) {
    assert.ok(output.includes(flag), flag);
  }
  const flags = "makemigrations --rename tag=label --rename post.title=headline";
  await project.fails(`${flags} --drop post.typo`, /--drop post.typo matches no change/);
  await project.fails("makemigrations --rename tag=nope", /no new table "nope"/, { code: 2 });
  await project.fails("makemigrations --rename tag", /expected old=new/, { code: 2 });
  assert.deepEqual(project.files(), ["0001_initial.ts"]);
  await project.ok(flags);
});

onSqlite("at a terminal, a rename with a new type keeps the data", async (project) => {
  await project.evolve(post({ views: field.integer(), old: field.text() }));
  await project.sql("insert into post (views, old) values (7, 'x')");
  project.models(model("Article", { reads: field.string(9) }));
  await project.fails("makemigrations", /Stopped/, { answers: ["y", "y", "n"] });
  await project.fails("makemigrations", /Stopped/, { answers: [] });
  const output = await project.ok("makemigrations", { answers: ["y", "yes", "y"] });
  assert.match(
    output,
    /table post renamed to article[^]*article.views renamed to reads[^]*Drop the column article.old/,
  );
  await project.ok("migrate");
  assert.deepEqual(await project.sql("select * from article"), [{ id: 1, reads: "7" }]);
});

onEngines(
  "a new required field asks for a value, which is not kept as a default",
  async (project) => {
    await project.evolve(post({}));
    await project.sql("insert into post (id) values (1)");
    const Post = post({ views: field.integer(), bio: field.text(), seen: field.datetime() });
    project.models(Post);
    await project.fails("makemigrations --fill post.views=x", /expected a number/, { code: 2 });
    const output = await project.ok("makemigrations", { answers: ["many", "5", '""', "now"] });
    assert.match(output, /Cannot fill post.views: expected a number/);
    await project.ok("migrate");
    const { views, bio, seen } = await project.connected(() => Post.query.first());
    assert.deepEqual([views, bio], [5, ""]);
    assert.ok(Math.abs(seen - Date.now()) < 600_000);
    await assert.rejects(project.sql("insert into post (id) values (2)"));
  },
);

onSqlite("a fill finer than a millisecond is refused", async (project) => {
  await project.evolve(post({}));
  project.models(post({ seen: field.datetime() }));
  const line = "makemigrations --fill post.seen=2024-12-31T09:00:00";
  await project.fails(`${line}.123456Z`, /a time in whole milliseconds/, { code: 2 });
  await project.fails(line.replace("T09", "T25"), /or a time such as/, { code: 2 });
  await project.ok(`${line}.123000Z`);
  assert.match(project.read(`blog/migrations/default/${project.files()[1]}`), /00\.123Z/);
});

onEngines("a second run finds nothing, whatever the defaults and names", async (project) => {
  const long = "a_name_that_is_long_enough_to_need_shortening_in_constraints";
  const Post = post({
    [`${long}_1`]: field.integer().unique().default(-1),
    [`${long}_2`]: field.enum(["a'b", "c"]).index().default("a'b"),
    mood: field.enum(["🙂", "flat"]).default("🙂"),
    token: field.uuid().default(() => crypto.randomUUID()),
    created: field.datetime().defaultNow(),
    day: field.date().defaultNow(),
    word: field.string(9).default("now"),
    ratio: field.float().default(1e-7),
    extra: field.json().default({ b: [1, null], a: "é" }),
    none: field.text().nullable().default(null),
  });
  await project.evolve(Post);
  assert.equal(await project.ok("makemigrations"), "No changes detected");
  assert.equal(await project.ok("check"), 'Database "default" matches its applied migrations');
  await project.ok("makemigrations --check");
  project.models([Post, model("Tag", {})]);
  await project.fails("makemigrations --check", /default\/blog: create table tag/);
  assert.deepEqual(project.files(), ["0001_initial.ts"]);
});

onSqlite("foreign keys make apps depend on each other, in cycles too", async (project) => {
  const User = model("User", { pinned_id: field.foreignKey(() => Post).nullable() });
  const Post = post({ user_id: field.foreignKey(User) });
  project.models(Post);
  project.models(User, "accounts");
  await project.fails("makemigrations -a blog", /needs migrations of both "accounts" and "blog"/);
  await project.ok("makemigrations");
  await project.ok("migrate -a blog");
  assert.deepEqual(await project.applied(), ["accounts/0001_initial", "blog/0001_initial"]);
  await project.fails("migrate -a accounts --down", /depend on it, blog\/0001_initial/);
  await project.ok("migrate");
  await project.fails("migrate -r blog@base", /depend on it, accounts\/0002_/);
}, ["blog", "accounts"]);

onSqlite("a key does not change type without the apps that refer to it", async (project) => {
  const define = (fields) => {
    const User = model("User", fields);
    project.models(User, "accounts");
    project.models(post({ user_id: field.foreignKey(User) }));
  };
  define({});
  await project.ok("makemigrations");
  define({ id: field.bigint().autoIncrement() });
  for (const app of ["accounts", "blog"]) {
    await project.fails(`makemigrations -a ${app}`, /"post.user_id" must change type along with/);
  }
  assert.deepEqual([project.files(), project.files("accounts")].flat().length, 2);
  await project.ok("makemigrations -a accounts,blog");
  await project.ok("migrate");
}, ["blog", "accounts"]);

onSqlite("a check must follow its column's new name", async (project) => {
  const checked = (name, sql) => post({ [name]: field.text() }, { checks: { filled: sql } });
  await project.evolve(checked("title", `"title" <> ''`));
  project.models(checked("headline", `"title" <> ''`));
  const flags = "--rename post.title=headline";
  await project.fails(`makemigrations ${flags}`, /post_filled_check uses "title", which "post" no/);
  await project.evolve(checked("headline", `"headline" <> '"title"'`), flags);
  await project.ok("check");
});

onSqlite("a model belongs to the app that defines it, and must belong to one", async (project) => {
  const User = model("User", {});
  project.models(post({ user_id: field.foreignKey(User) }));
  await project.fails("makemigrations", /"post" refers to "user", which no listed app exports/);
  project.models([User, model("Other", {}, { tableName: "post" })], "accounts");
  await project.fails("makemigrations", /also has table "post"/);
  project.models([User, model("Base", {}, { abstract: true })], "accounts");
  project.write("accounts/user.mjs", project.read("accounts/models.mjs"));
  project.write("accounts/models.mjs", 'export * from "./user.mjs";');
  project.write("blog/models.mjs", 'export { model0 as User } from "../accounts/user.mjs";');
  await project.ok("makemigrations");
  assert.deepEqual([project.files("blog"), project.files("accounts")], [[], ["0001_initial.ts"]]);
}, ["blog", "accounts"]);

onSqlite("a packaged app is migrated and referred to, never written", async (project) => {
  const User = model("User", { name: field.text() });
  const initial = {
    format: 1,
    dependencies: [],
    operations: [createTable("user", { name: "name", kind: "text" })],
  };
  const packaged = { name: "auth", models: { User }, migrations: { "0001_initial": initial } };
  const options = { extraApps: [packaged] };
  project.models([
    User,
    post({ user_id: field.foreignKey(User) }),
    model("Editor", {}, { extends: User }),
  ]);
  assert.doesNotMatch(await project.ok("makemigrations", options), /create table user/);
  await project.fails("makemigrations -a auth", /ships in a package/, { ...options, code: 2 });
  assert.match(await project.ok("migrate --sql", options), /sql\/auth\/0001_initial.sql/);
  // A later release renames the table that the user's older migration refers to.
  packaged.migrations["0002_rename"] = {
    format: 1,
    dependencies: ["auth/0001_initial"],
    operations: [{ op: "renameTable", table: "user", to: "account" }],
  };
  await project.ok("migrate", options);
  await project.ok("check", options);
  assert.deepEqual(await project.applied(), [
    "auth/0001_initial",
    "blog/0001_initial",
    "auth/0002_rename",
  ]);
});

onSqlite("each database has its own folder and history", async (project) => {
  project.config.databases.users = { driver: "sqlite", name: "users.sqlite" };
  project.models([post({}), model("Reader", {}, { database: "users" })]);
  assert.match(await project.ok("makemigrations -m First_steps!"), /makemigrations -d users/);
  await project.fails("makemigrations --check", /users\/blog: create table reader/);
  await project.ok("makemigrations --database users");
  assert.deepEqual([project.files(), project.files("blog", "users")], [["0001_first_steps.ts"], [
    "0001_initial.ts",
  ]]);
  assert.match(await project.ok("migrate -r users/blog@head"), /^Applied blog\/0001_initial/);
  assert.deepEqual(await project.database.schema(), []);
  assert.match(await project.ok("migrate"), /default: Applied .*\nusers: Nothing to do/);
  assert.ok(project.read("users.sqlite").includes("reader"));
});

onSqlite("a type with no safe conversion is pointed out", async (project) => {
  await project.evolve(post({ size: field.bytes() }));
  project.models(post({ size: field.integer() }));
  assert.match(await project.ok("makemigrations"), /bytes does not convert to integer.*"using"/);
  await project.ok("migrate");
});
