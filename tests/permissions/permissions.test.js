import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { test } from "node:test";
import {
  addToGroup,
  BaseView,
  bearerAuth,
  Crax,
  createTables,
  endpoint,
  field,
  grant,
  Group,
  groupsOf,
  model,
  openapi,
  permission,
  permissionRequired,
  permissionsOf,
  permittedUser,
  removeFromGroup,
  render,
  revoke,
  rowRule,
  User,
} from "@crax/crax";
import { runDatabaseCommand } from "@crax/db/migrations";
import { permissionsApp } from "../../app/permissions/app.ts";
import { CRAX, databases, SECRET, textOf, withClient, withFolder } from "../app/support.js";
import { engines, throwawayDatabase } from "../support/databases.js";

const Memo = model("Memo", { owner: field.string(20), shared: field.boolean().default(false) });
const memos = { name: "memos", models: [Memo], migrations: {} };
const publish = permission("memo.publish", "Publish memos");
const siteOf = (config = {}, ...include) =>
  new Crax({
    databases,
    apps: [memos],
    permissions: { include: [publish, ...include] },
    ...config,
  });
const userNamed = (username, values) => User.query.insert({ username, ...values });
const namesOf = async (user) => (await permissionsOf(user)).names;

for (const { engine, options } of engines) {
  test(`${engine}: users have their own permissions and their groups'`, options, async () => {
    const { url, drop } = await throwawayDatabase(engine);
    await withClient(siteOf(), async () => {
      const [first, second] = [await userNamed("first"), await userNamed("second")];
      const editors = await Group.query.insert({ name: "Editors" });
      for (const _twice of [1, 2]) {
        await grant(editors, "memo.view", permission(Memo, "change"));
        await grant(first, publish, "memo.view");
        await addToGroup(first, editors);
      }
      assert.deepEqual(await namesOf(first), ["memo.change", "memo.publish", "memo.view"]);
      assert.deepEqual(await groupsOf(first), [editors]);
      assert.deepEqual(await namesOf(second), []);
      assert.deepEqual(await namesOf({ ...first, is_active: false }), []);

      await revoke(first, "memo.view", "memo.change");
      assert.deepEqual(await namesOf(first), ["memo.change", "memo.publish", "memo.view"]);
      await revoke(editors, "memo.change");
      assert.deepEqual(await namesOf(first), ["memo.publish", "memo.view"]);
      await removeFromGroup(first, editors);
      assert.deepEqual(await namesOf(first), ["memo.publish"]);

      await addToGroup(first, editors);
      await User.query.where({ id: first.id }).delete();
      assert.deepEqual(await namesOf(await userNamed("heir", { id: first.id })), []);
    }, { databases: { default: url } }).finally(drop);
  });
}

test("a user model with another kind of key has permissions", async () => {
  const Member = model("Member", { id: field.uuid().primaryKey(), name: field.text() }, {
    extends: [User],
  });
  await withClient(siteOf({ auth: { users: Member } }), async () => {
    await createTables([Member]);
    const member = await Member.query.insert({ id: crypto.randomUUID(), username: "m", name: "M" });
    await grant(member, "member.view");
    assert.deepEqual(await namesOf(member), ["member.view"]);
  });
});

test("a superuser has everything, and a mistake throws even for them", async () => {
  await withClient(siteOf(), async () => {
    const root = await userNamed("root", { is_superuser: true });
    const { has } = await permissionsOf(root);
    assert.equal(has("crax_group.delete") && has(publish), true);
    assert.throws(() => has("memo.veiw"), /Did you mean "memo.view"/);
    assert.throws(() => has(undefined), /got undefined/);
    assert.deepEqual(await namesOf({ ...root, is_active: false }), []);
    await assert.rejects(grant(root, "*"), /unknown/);
    await assert.rejects(grant({ id: 1 }, publish), /no "date_joined"/);
  });
  await assert.rejects(permissionsOf(null), /no Crax application with "permissions" on/);
  assert.throws(() => permissionRequired(), /one or more permissions/);
  assert.throws(() => permittedUser([]), /one or more permissions/);
  assert.throws(() => permission(Memo, "edit"), /not one of view, add, change, delete/);
  assert.throws(() => new Crax({ permissions: true }), /"permissions" needs "databases"/);
  const clash = siteOf({}, permission("memo.view", "Look around"));
  await assert.rejects(withClient(clash, () => {}), /"memo.view" is both/);
  const models = [Memo, model("Memo", {}, { tableName: "old_memo" })];
  await assert.rejects(
    withClient(siteOf({ apps: [{ ...memos, models }] }), () => {}),
    /both named Memo/,
  );
});

test("routes, views and endpoints let in only those who have every permission", async () => {
  const needed = [publish, "memo.view"];
  class Page extends BaseView {
    get() {
      return "in";
    }
  }
  const caller = bearerAuth.verify((username) => User.query.where({ username }).first());
  const app = siteOf({ auth: { loginUrl: "/login" } })
    .get("/route", () => "in", { middleware: [permissionRequired(...needed)] })
    .route("/view", Page, { middleware: [permissionRequired(...needed)] })
    .get(
      "/session",
      endpoint({ deps: { user: permittedUser(needed) } }, ({ deps }) => deps.user.username),
    )
    .get(
      "/token",
      endpoint({ deps: { user: permittedUser(needed, caller) } }, ({ deps }) => deps.user.username),
    );
  const paths = ["/route", "/view", "/session", "/token"];
  await withClient(app, async (client) => {
    const statuses = (headers) =>
      Promise.all(
        paths.map(async (path) =>
          (await client.get(path, { headers, followRedirects: false })).status
        ),
      );
    assert.deepEqual(await statuses(), [302, 302, 401, 401]);
    const user = await userNamed("writer", { is_staff: true });
    const headers = { authorization: "Bearer writer" };
    await client.login(user);
    await grant(user, publish);
    assert.deepEqual(await statuses(headers), [403, 403, 403, 403]);
    await grant(user, "memo.view");
    assert.deepEqual(await statuses(headers), [200, 200, 200, 200]);
    assert.equal(await textOf(client.get("/token", { headers })), "writer");
    await revoke(user, publish);
    assert.deepEqual(await statuses(headers), [403, 403, 403, 403]);
  });
  const document = await (await openapi(app).fetch(new Request("http://localhost/openapi.json")))
    .json();
  for (const path of paths) assert.ok(document.paths[path].get.responses[403], path);
});

test("templates ask with can(), and only those that do cost queries", async () => {
  const files = {
    "shop/permissions.js": `import { permission } from "${CRAX}";
      export const refund = permission("refund", "Refund orders");`,
    "templates/plain.vto": "You can read this",
    "templates/page.vto":
      '{{ import { button } from "./parts.vto" }}{{ button() }} {{ can("crax_user.view") }}',
    "templates/parts.vto":
      '{{ export function button }}{{ if can("refund") }}yes{{ else }}no{{ /if }}{{ /export }}',
  };
  await withFolder(files, async (root) => {
    let queries = 0;
    const onQuery = ({ sql }) => queries += /permission/.test(sql);
    const app = new Crax({ root, databases, apps: ["shop"], permissions: true, onQuery })
      .get("/{name}", (_request, info) => render(info, `${info.params.name}.vto`));
    await withClient(app, async (client) => {
      assert.equal(await textOf(client.get("/page")), "no false");
      const user = await userNamed("clerk");
      await grant(user, "refund");
      await client.login(user);
      queries = 0;
      assert.equal(await textOf(client.get("/plain")), "You can read this");
      assert.equal(queries, 0);
      assert.equal(await textOf(client.get("/page")), "yes false");
      assert.equal(queries, 2);
    });
  });
});

test("rules narrow rows by user and action, and a faulty one shows nothing", async () => {
  const own = rowRule(Memo, (user, { action, has }) => {
    if (!user) return false;
    if (user.username === "forgotten") return undefined;
    if (user.username === "late") return Promise.resolve(false);
    if (action !== "view") return has(publish) || { owner: user.username };
    return Memo.query.whereAny([{ owner: user.username }, { shared: true }]);
  });
  await withClient(siteOf({}, own), async () => {
    await createTables([Memo]);
    await Memo.query.bulkInsert([{ owner: "a" }, { owner: "b", shared: true }, { owner: "b" }]);
    const ids = async (user, action) => (await permissionsOf(user)).rows(Memo, action).pluck("id");
    const user = await userNamed("a");
    assert.deepEqual(await ids(null), []);
    assert.deepEqual([await ids(user), await ids(user, "change")], [[1, 2], [1]]);
    await grant(user, publish);
    assert.deepEqual(await ids(user, "delete"), [1, 2]);
    assert.deepEqual(await ids({ ...user, is_superuser: true }), [1, 2, 3]);
    for (const username of ["forgotten", "late"]) {
      await assert.rejects(ids({ ...user, username }), /must give a filter/);
    }
  });
});

test("a project that does not ask has no table of permissions", async () => {
  const statements = [];
  const app = new Crax({ databases, onQuery: ({ sql }) => statements.push(sql) });
  await withClient(app, () => userNamed("plain"));
  assert.ok(statements.some((sql) => sql.includes("crax_user")));
  assert.deepEqual(statements.filter((sql) => /group|permission|admin/.test(sql)), []);
});

test("the migration makes what the models describe", async () => {
  const lines = [];
  const terminal = { print: (line) => lines.push(line), warn: (line) => lines.push(line) };
  await withFolder({}, async (root) => {
    const config = { apps: [permissionsApp], databases: { default: `sqlite:${join(root, "db")}` } };
    for (const command of [["migrate"], ["makemigrations", "--check"], ["check"]]) {
      assert.equal(
        await runDatabaseCommand(command, { config, root, terminal }),
        0,
        lines.join("\n"),
      );
    }
  });
});

test("groups and permissions in format 1 open", async () => {
  await withFolder({}, async (root) => {
    const file = new DatabaseSync(join(root, "db"));
    file.exec(readFileSync(new URL("./format-1.sql", import.meta.url), "utf8"));
    file.close();
    const app = siteOf({
      root,
      secret: SECRET,
      databases: { default: "sqlite:db" },
      migrations: { apply: true },
    });
    await app.onStartup();
    try {
      const user = await User.query.get(1);
      assert.deepEqual(await namesOf(user), ["memo.change", "memo.publish"]);
      assert.deepEqual(await groupsOf(user), [{ id: 1, name: "Editors" }]);
    } finally {
      await app.onShutdown();
    }
  });
});
