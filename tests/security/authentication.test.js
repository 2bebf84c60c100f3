import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { authentication, memorySessionStore, sessions } from "@crax/security";
import { logIn, site } from "./site.js";
import { cost, sampleUsers, secret, send, visitor } from "./visitor.js";

const post = { method: "POST" };
const anonymous = [null, {}];

for (const [kind, store] of [["cookie", undefined], ["store", memorySessionStore()]]) {
  test(`${kind}: login keeps the visitor's data, but the earlier cookie gains nothing`, async () => {
    const app = await site({ store });
    const client = visitor(app);
    await client.send("/cart", post);
    const planted = visitor(app, client.cookie);
    await logIn(client);
    assert.deepEqual(await client.json("/me"), ["reader", { cart: 1 }]);
    assert.equal((await planted.json("/me"))[0], null);
    assert.equal(app.users.rows[0].hasLoggedIn, true);
    await logIn(client, "editor");
    assert.deepEqual(await client.json("/me"), ["editor", {}]);
    await client.send("/logout", post);
    assert.equal(client.cookie, undefined);
  });

  test(`${kind}: a password change ends the other sessions, with their data`, async () => {
    const app = await site({ store });
    const [here, there] = [visitor(app), visitor(app)];
    for (const client of [here, there]) await logIn(client), await client.send("/cart", post);
    await here.send("/password", post);
    assert.deepEqual(await here.json("/me"), ["reader", { cart: 1 }]);
    assert.deepEqual(await there.json("/me"), anonymous);
    await there.send("/cart", post);
    assert.deepEqual(await there.json("/me"), [null, { cart: 1 }]);
  });
}

test("a user who is deactivated or deleted is out at the next request", async () => {
  for (
    const change of [
      (rows) => rows[0].is_active = false,
      (rows) => rows[0].is_active = 0,
      (rows) => rows.shift(),
    ]
  ) {
    const app = await site();
    const client = visitor(app);
    await logIn(client);
    change(app.users.rows);
    assert.deepEqual(await client.json("/me"), anonymous);
    assert.equal((await logIn(client)).status, 400);
  }
});

test("login refuses a missing or inactive user", async () => {
  for (const user of [null, { id: 1, password: "", is_active: false }, Promise.resolve(null)]) {
    const app = await site();
    const response = await send(
      app.get("/force", (_request, info) => app.auth.login(info, user)),
      "/force",
    );
    assert.deepEqual([response.status, response.headers.has("set-cookie")], [403, false]);
  }
});

test("an id keeps its type, and a login that upgrades the hash holds", async () => {
  for (const id of [0, "007", 2n ** 60n + 1n]) {
    const users = await sampleUsers();
    users.rows[0].id = id;
    const auth = authentication({ users, cost: { ...cost, p: 2 } });
    const client = visitor(
      new Router().use(sessions({ secret }), auth)
        .get(
          "/in",
          async (_request, info) =>
            auth.login(info, await auth.authenticate({ login: "reader", password: "correct" })),
        )
        .get("/", (_request, info) => [auth.user(info)?.id === id]),
    );
    await client.send("/in");
    assert.match(users.rows[0].password, /p=2/);
    assert.deepEqual(await client.json("/"), [true]);
  }
});

test("a message set after logout reaches the next page", async () => {
  const app = await site({ store: memorySessionStore() });
  app.get("/bye", (_request, info) => (app.auth.logout(info), info.state.session.flash("Bye")));
  app.get("/next", async (_request, { state }) => [state.user, await state.session.takeFlashes()]);
  const client = visitor(app);
  await logIn(client);
  await client.send("/bye");
  assert.deepEqual(await client.json("/next"), [null, [{ message: "Bye", category: "info" }]]);
});

test("?next= stays on this site", async () => {
  const client = visitor(await site());
  assert.equal(
    (await logIn(client, "reader", "/login?next=//other.example")).headers.get("location"),
    "/",
  );
  assert.equal(
    (await logIn(client, "reader", "/login?next=%2Fa%3Fb%3D1")).headers.get("location"),
    "/a?b=1",
  );
});

test("without sessions it fails closed and says why", async () => {
  const errors = [];
  const router = new Router({ logError: (error) => errors.push(error.message) }).use(
    authentication({ users: await sampleUsers() }),
  ).get("/", () => "open");
  assert.equal((await send(router)).status, 500);
  assert.deepEqual(errors, ["Cannot authenticate: sessions() has not run for this request"]);
  assert.throws(() => authentication({ users: {} }), /findById/);
});
