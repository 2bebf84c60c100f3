import assert from "node:assert/strict";
import { test } from "node:test";
import {
  createTables,
  createUser,
  field,
  hashPassword,
  memorySessionStore,
  model,
  requireUser,
  sql,
  UniqueViolationError,
  User,
  verifyPassword,
} from "@crax/crax";
import { SessionRow } from "../../app/sessions/model.ts";
import { databaseSessionStore } from "../../app/sessions/store.ts";
import { engines, throwawayDatabase } from "../support/databases.js";
import { cost, databases, siteWith, textOf, withClient } from "./support.js";

const password = "a long password";
const FROZEN_HASH =
  "$scrypt$v=1$ln=10,r=8,p=1$6ZW1wMogu2HXPD+LyVv5YA$ArG6ulxow/7iYTpv+dw2HPwVXyEL58nkB04Da1ixJuM";
const addUser = (values, users = User) => createUser(users, { password, ...values }, { cost });

function loginSite({ auth, ...config } = {}) {
  return siteWith({ databases, auth: { cost, ...auth }, ...config })
    .post("/login", async (request, info) => {
      const user = await info.state.auth.authenticate(await request.json());
      if (user) await info.state.auth.login(info, user);
      return user?.username ?? "refused";
    })
    .post("/logout", (_request, info) => info.state.auth.logout(info));
}

const logIn = (client, login, given = password) =>
  textOf(client.post("/login", { json: { login, password: given } }));

for (const { engine, options } of engines) {
  const onEngine = async (app, use) => {
    const database = await throwawayDatabase(engine);
    try {
      await withClient(app, use, { databases: { default: database.url } });
    } finally {
      await database.drop();
    }
  };

  test(
    `${engine}: a user logs in and out, and a copied cookie dies`,
    options,
    () =>
      onEngine(loginSite({ auth: { loginFields: ["username", "email"] } }), async (client) => {
        assert.equal(await SessionRow.query.count(), 0);
        const user = await addUser({ username: "reader", email: " Reader@Example.com" });
        assert.ok(user.password !== password && await verifyPassword(password, user.password));
        assert.deepEqual(
          [user.email, user.is_active, user.is_staff, user.is_superuser, user.last_login],
          ["reader@example.com", true, false, false, null],
        );
        for (const login of ["nobody", "", "x".repeat(400), "\ud800", { id: 1 }]) {
          assert.equal(await logIn(client, login), "refused");
        }
        assert.equal(await logIn(client, "reader", "wrong"), "refused");
        assert.equal(await logIn(client, "READER@example.com"), "reader");
        assert.ok((await User.query.get(user.id)).last_login >= user.date_joined);

        const copy = client.visitor();
        copy.setCookie(`session=${client.cookies().session}`);
        assert.equal(await textOf(copy.get("/")), "reader");
        await client.post("/logout");
        assert.equal(await textOf(copy.get("/")), "anonymous");
        assert.equal(await SessionRow.query.count(), 0);
      }),
  );

  test(
    `${engine}: the store revives nothing, and clears expired rows`,
    options,
    () =>
      onEngine(loginSite(), async () => {
        const [lower, upper, stale] = ["a", "A", "s"].map((letter) => letter.repeat(43));
        const live = { record: "🙂", expires: Date.now() + 60_000 };
        const store = databaseSessionStore();
        await store.create(lower, live);
        await store.create(stale, { record: "old", expires: Date.now() - 1 });
        assert.deepEqual([await store.get(lower), await store.get(upper)], ["🙂", undefined]);
        assert.equal(await store.update(lower, live), true);
        assert.equal(await store.update(stale, live), false);
        assert.deepEqual([await store.delete(lower), await store.delete(lower)], [true, false]);
        assert.equal(await store.update(lower, live), false);
        await databaseSessionStore().create(upper, live);
        assert.deepEqual(await SessionRow.query.pluck("id"), [upper]);
      }),
  );
}

test("names and addresses are unique, but many users may have no address or password", () =>
  withClient(loginSite(), async (client) => {
    await addUser({ username: "reader", email: "reader@example.com" });
    await assert.rejects(addUser({ username: "reader" }), UniqueViolationError);
    await assert.rejects(addUser({ username: "b", email: "READER@example.com" }), {
      fields: ["email"],
    });
    await addUser({ username: "editor", email: "" });
    await addUser({ username: "robot", email: "", password: null });
    assert.equal(await logIn(client, "robot", ""), "refused");
    assert.equal(await logIn(client, "reader@example.com"), "refused");
  }));

test("a username that is another's address does not lock its owner out", () =>
  withClient(loginSite({ auth: { loginFields: ["username", "email"] } }), async (client) => {
    await addUser({ username: "reader@example.com", password: "another password" });
    await addUser({ username: "reader", email: "reader@example.com" });
    assert.equal(await logIn(client, "reader@example.com"), "reader");
  }));

test("an address that is another's username does not lock its owner out", () =>
  withClient(loginSite({ auth: { loginFields: ["username", "email"] } }), async (client) => {
    await addUser({ username: "editor", email: "reader", password: "another password" });
    await addUser({ username: "reader" });
    assert.equal(await logIn(client, "reader"), "reader");
  }));

test("a new password or a cleared is_active ends the session; a weak hash is upgraded", () =>
  withClient(loginSite(), async (client) => {
    const weak = await createUser(User, { username: "reader", password }, {
      cost: { ...cost, N: 512 },
    });
    const row = User.query.where({ id: weak.id });
    for (
      const change of [{ password: await hashPassword(password, { cost }) }, { is_active: false }]
    ) {
      assert.equal(await logIn(client, "reader"), "reader");
      assert.notEqual((await row.first()).password, weak.password);
      assert.equal(await textOf(client.get("/")), "reader");
      await row.update(change);
      assert.equal(await textOf(client.get("/")), "anonymous");
    }
    assert.equal(await logIn(client, "reader"), "refused");
  }));

test("a model that extends User needs no built-in table", () => {
  const Member = model("Member", { phone: field.string(20).unique() }, { extends: User });
  const auth = { users: Member, loginFields: ["phone"] };
  const app = loginSite({ auth, onStartup: () => createTables([Member]) })
    .get("/phone", (_request, info) => requireUser(info).phone);
  return withClient(app, async (client) => {
    await addUser({ username: "reader", phone: "555" }, Member);
    assert.equal((await client.get("/phone")).status, 401);
    assert.equal(await logIn(client, "555"), "reader");
    assert.equal(await textOf(client.get("/phone")), "555");
    await assert.rejects(User.query.count(), /crax_user/);
  });
});

test("users and sessions can live outside the database", async () => {
  const member = { id: "m1", username: "reader", password: await hashPassword(password, { cost }) };
  const users = { findById: () => member, findByLogin: () => member };
  for (
    const config of [{ databases: undefined }, { sessions: { store: "cookie" } }, {
      sessions: { store: memorySessionStore() },
    }]
  ) {
    await withClient(loginSite({ auth: { users }, ...config }), async (client) => {
      await logIn(client, "reader");
      assert.equal(await textOf(client.get("/")), "reader");
      await assert.rejects(async () => await SessionRow.query.count(), /crax_session|connect/);
    });
  }
});

test("rows of the first release can still be read", () =>
  withClient(loginSite(), async (client) => {
    await User.query.execute(sql`insert into crax_user (username, password, date_joined)
      values ('reader', ${FROZEN_HASH}, '2026-01-02T03:04:05.000Z')`);
    await User.query.execute(sql`insert into crax_session (id, record, expires)
      values ('frozen', '{"v":1}', '2999-01-01T00:00:00.000Z')`);
    assert.equal(await logIn(client, "reader"), "reader");
    assert.equal(await databaseSessionStore().get("frozen"), '{"v":1}');
  }));
