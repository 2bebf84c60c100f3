import assert from "node:assert/strict";
import { test } from "node:test";
import {
  addToGroup,
  createUser,
  grant,
  Group,
  groupsOf,
  permissionsOf,
  User,
  verifyPassword,
} from "@crax/crax";
import { AdminHistory } from "../../app/admin/history.ts";
import { cost, textOf } from "../app/support.js";
import { engines, throwawayDatabase } from "../support/databases.js";
import { AccessKey, act, Diary, importCsv, openSite, staffWith, submit } from "./site.js";

const all = (name) => ["view", "add", "change", "delete"].map((verb) => `${name}.${verb}`);
const MANAGER = [...all("crax_user"), ...all("crax_group"), ...all("access_key"), "book.view"];
const PASSWORD = "a long password";

const pageOf = ({ id }) => `/admin/crax_user/rows/${id}`;
const namesOf = async (user) => (await permissionsOf({ ...user, is_active: true })).names;
const stored = ({ id }) => User.query.get(id);
const isRefused = ({ status, text }, reason) => {
  assert.ok([403, 409, 422].includes(status), `gave ${status}`);
  assert.match(text, reason);
};

async function groupWith(name, ...permissions) {
  const group = await Group.query.insert({ name });
  await grant(group, ...permissions);
  return group;
}

for (const { engine, options } of engines) {
  test(`${engine}: users and groups in the admin`, options, async (t) => {
    const { url, drop } = await throwawayDatabase(engine);
    const client = await openSite({}, { databases: { default: url } });
    t.after(() => client.close().finally(drop));
    const root = await staffWith(client, [], { is_superuser: true });
    const manager = await staffWith(client, MANAGER);
    const readers = await groupWith("Readers", "book.view");
    const binders = await groupWith("Binders", "book.view", "book.bind");
    const binder = await User.query.insert({ username: "binder" });
    await addToGroup(binder, binders);
    const dormant = await User.query.insert({ username: "dormant", is_active: false });
    await grant(dormant, "book.delete");
    const greater = [root.user, binder, dormant];

    await t.test("a user is added with a password, a group and a permission", async () => {
      const values = {
        username: "new",
        email: "New@Example.com",
        groups: readers.id,
        permissions: "crax_user.view",
      };
      isRefused(
        await submit(manager, "/admin/crax_user/add", { ...values, new_password: "short" }),
        /8 characters/,
      );
      for (
        const [wrong, message] of [[{ username: " new" }, /spaces around/], [{
          email: "no address",
        }, /not an email/]]
      ) {
        isRefused(await submit(manager, "/admin/crax_user/add", { ...values, ...wrong }), message);
      }
      const { status } = await submit(manager, "/admin/crax_user/add", {
        ...values,
        new_password: PASSWORD,
      });
      assert.equal(status, 303);
      const user = await User.query.where({ email: "new@example.com" }).first();
      assert.ok(await verifyPassword(PASSWORD, user.password));
      assert.deepEqual(await namesOf(user), ["book.view", "crax_user.view"]);

      assert.equal((await submit(manager, pageOf(user), { first_name: "N" })).status, 303);
      assert.deepEqual(await stored(user), { ...user, first_name: "N" });
      assert.deepEqual(await groupsOf(user), [readers]);
      await submit(manager, pageOf(user), { groups: [], permissions: [] });
      assert.deepEqual(await namesOf(user), []);
      assert.match(await textOf(manager.get(`${pageOf(user)}/history`)), /crax_user\.view/);
    });

    await t.test("a new password ends sessions, and no hash or token is shown or taken", async () => {
      const user = await createUser(
        User,
        { username: "clerk", password: PASSWORD, is_staff: true },
        { cost },
      );
      const key = await AccessKey.query.insert({ user_id: user.id });
      const clerk = client.visitor();
      await clerk.login(user);
      await submit(root, pageOf(user), { password: "chosen-hash", last_name: "C" });
      assert.equal((await stored(user)).password, user.password);
      assert.equal((await clerk.get("/admin/")).status, 200);
      await submit(root, pageOf(user), { new_password: "another password" });
      assert.equal((await clerk.get("/admin/")).status, 302);

      const pages = [
        "",
        "_/history",
        "crax_user/",
        "crax_user/export",
        "access_key/",
        "access_key/export",
        `access_key/rows/${key.id}`,
        ...["", "/history", "/delete"].map((tail) => `crax_user/rows/${user.id}${tail}`),
      ];
      const texts = await Promise.all(pages.map((path) => textOf(root.get(`/admin/${path}`))));
      texts.push(JSON.stringify(await AdminHistory.query.all()));
      for (const text of texts) {
        assert.doesNotMatch(text, /scrypt|made-up-token|(?:another|a long) password/);
      }
      assert.doesNotMatch(await textOf(root.get("/admin/crax_user/?q=scrypt")), /clerk/);
      assert.equal((await root.get("/admin/crax_user/?f.password=none")).status, 400);
      for (const name of ["session", "crax_session", "crax_user_group", "crax_admin_history"]) {
        assert.equal((await root.get(`/admin/${name}/`)).status, 404);
      }
    });

    await t.test("nobody grants what they lack", async () => {
      for (const path of [pageOf(manager.user), "/admin/crax_user/add"]) {
        const attempt = (values) => submit(manager, path, { username: "climber", ...values });
        isRefused(await attempt({ is_superuser: "true" }), /Only a superuser/);
        isRefused(await attempt({ groups: binders.id }), /do not have: book.bind/);
        isRefused(await attempt({ permissions: "book.delete" }), /do not have: book.delete/);
        assert.equal((await attempt({ permissions: "*" })).status, 422);
      }
      for (const path of [`/admin/crax_group/rows/${readers.id}`, "/admin/crax_group/add"]) {
        const values = { name: "Wider", permissions: ["book.view", "book.bind"] };
        isRefused(await submit(manager, path, values), /do not have: book.bind/);
      }
      assert.deepEqual(await stored(manager.user), {
        ...manager.user,
        last_login: (await stored(manager.user)).last_login,
      });
      assert.deepEqual(await namesOf(manager.user), [...MANAGER].sort());
      assert.equal(await User.query.where({ username: "climber" }).exists(), false);
    });

    await t.test("an account or a group that has more cannot be changed", async () => {
      const before = await User.query.all();
      const changes = [
        { new_password: PASSWORD },
        { email: "mine@example.com" },
        { username: "mine" },
        { is_active: [], is_staff: "true" },
        { groups: readers.id },
        { "access_key:+0:note": "mine" },
      ];
      for (const account of greater) {
        for (const change of changes) {
          isRefused(await submit(manager, pageOf(account), change, root), /rights that you lack/);
        }
        isRefused(
          await submit(manager, `${pageOf(account)}/delete`, {}, root),
          /rights that you lack/,
        );
        for (const action of ["delete", "lock"]) {
          isRefused(await act(manager, "crax_user", action, account.id), /rights that you lack/);
        }
      }
      isRefused(await act(manager, "crax_user", "lock"), /rights that you lack/);
      assert.deepEqual(await User.query.all(), before);

      const page = `/admin/crax_group/rows/${binders.id}`;
      isRefused(
        await submit(manager, page, { permissions: "book.view" }, root),
        /permissions that you lack/,
      );
      isRefused(
        await act(manager, "crax_group", "delete", binders.id),
        /permissions that you lack/,
      );
      assert.deepEqual(await namesOf(binder), ["book.bind", "book.view"]);
    });

    await t.test("an import obeys the same rules", async () => {
      const before = await User.query.all();
      const attempt = async (csv) => (await importCsv(manager, "crax_user", csv)).text;
      for (const { id } of greater) {
        assert.match(await attempt(`id,email\n${id},mine@example.com`), /rights that you lack/);
      }
      assert.match(await attempt(`id,is_superuser\n${manager.user.id},true`), /Only a superuser/);
      assert.match(await attempt("username,is_superuser\nclimber,true"), /Only a superuser/);
      assert.deepEqual(await User.query.all(), before);

      const exported = await textOf(root.get("/admin/crax_user/export"));
      const edited = exported.replace("clerk", "scribe");
      assert.equal((await importCsv(manager, "crax_user", edited)).status, 303);
      before.find(({ username }) => username === "clerk").username = "scribe";
      assert.deepEqual(await User.query.all(), before);

      const csv =
        `username,password,groups,permissions\nlisted,chosen-hash,${binders.id},book.bind`;
      assert.equal((await importCsv(manager, "crax_user", csv)).status, 303);
      const listed = await User.query.where({ username: "listed" }).first();
      assert.deepEqual([listed.password, await namesOf(listed)], [null, []]);
    });

    await t.test("a token cannot be made for, or pointed at, an account that has more", async () => {
      const own = await AccessKey.query.insert({ user_id: manager.user.id });
      const page = `/admin/access_key/rows/${own.id}`;
      for (const path of [page, "/admin/access_key/add"]) {
        isRefused(await submit(manager, path, { user_id: root.user.id }), /rights that you lack/);
      }
      assert.equal((await submit(manager, page, { note: "mine" })).status, 303);
      assert.equal(await AccessKey.query.where({ user_id: root.user.id }).exists(), false);
    });

    await t.test("an inline needs its own model's permission", async () => {
      const editor = await staffWith(client, ["crax_user.change"]);
      const { id } = await AccessKey.query.insert({ user_id: editor.user.id, note: "Unseen" });
      assert.doesNotMatch(await textOf(editor.get(pageOf(editor.user))), /Unseen/);
      const before = await AccessKey.query.all();
      const changes = { [`access_key:${id}:note`]: "Seen", "access_key:+0:note": "New" };
      await submit(editor, pageOf(editor.user), changes, root);
      assert.deepEqual(await AccessKey.query.all(), before);
    });

    await t.test("a superuser cannot lock themselves out", async () => {
      isRefused(await submit(root, pageOf(root.user), { is_superuser: [] }), /from yourself/);
      isRefused(await act(root, "crax_user", "delete", root.user.id), /your own account/);
    });

    await t.test("row rules hold on every path", async () => {
      const writer = await staffWith(client, all("diary"));
      const owner = writer.user.username;
      const [own, shared, closed] = [
        await Diary.query.insert({ title: "Own", owner }),
        await Diary.query.insert({ title: "Shared", owner: "other", shared: true }),
        await Diary.query.insert({ title: "Closed", owner: "other" }),
      ];
      const row = ({ id }) => `/admin/diary/rows/${id}`;
      await submit(root, row(closed), { title: "Closed for good" });
      for (const path of ["diary/", "diary/export", "_/history", ""]) {
        assert.doesNotMatch(await textOf(writer.get(`/admin/${path}`)), /Closed/, path);
      }
      for (const tail of ["", "/history", "/delete"]) {
        assert.equal((await writer.get(row(closed) + tail)).status, 404);
      }
      const before = await Diary.query.all();
      isRefused(await submit(writer, row(shared), { owner }, root), /may not change/);
      isRefused(await act(writer, "diary", "delete"), /may not delete/);
      await act(writer, "diary", "delete", closed.id);
      isRefused(await submit(writer, row(own), { owner: "other", shared: "true" }), /these values/);
      isRefused(
        await submit(writer, "/admin/diary/add", {
          title: "Forged",
          owner: "other",
          shared: "true",
        }),
        /these values/,
      );
      for (
        const line of [
          `${shared.id},Taken,${owner},true`,
          `${closed.id},Taken,${owner},false`,
          ",Forged,other,true",
        ]
      ) {
        assert.notEqual(
          (await importCsv(writer, "diary", `id,title,owner,shared\n${line}`)).status,
          303,
        );
      }
      assert.deepEqual(await Diary.query.all(), before);
      assert.equal((await submit(writer, row(own), { title: "Mine" })).status, 303);
    });
  });
}
