import assert from "node:assert/strict";
import { test } from "node:test";
import {
  BaseView,
  Crax,
  type CraxState,
  type CraxUser,
  createUser,
  defineConfig,
  dependency,
  endpoint,
  field,
  loginRequired,
  model,
  requireUser,
  Router,
  serve,
  User,
} from "@crax/crax";
import { z } from "zod";
import { testClient } from "@crax/crax/testing";
import { Hono } from "hono";

const Account = model("Account", { bio: field.text(), email: field.string(254).unique() }, {
  extends: User,
});
const databases = { default: { driver: "sqlite", name: ":memory:" } };

test("the state follows the user model, with no cast", () => {
  const plain = { databases, auth: { users: Account, loginFields: ["email"] } };
  for (const app of [new Crax(plain), new Crax(defineConfig(plain))]) {
    app.get("/a/{id:int}", async (_request, info) => {
      const { user, session, auth } = info.state;
      // @ts-expect-error The visitor may be anonymous.
      user.bio;
      // @ts-expect-error There is no such field.
      user?.age;
      session.flash(requireUser(info).email satisfies string);
      const found = await auth.authenticate({ login: "", password: "" });
      if (found) await auth.login(info, found);
      return [found?.bio.length, info.params.id.toFixed()];
    }, { middleware: [loginRequired()] });
    app.get("/b", endpoint({}, ({ info }) => requireUser(info).bio.length));
    const own = dependency({ path: z.object({ name: z.string() }) }, ({ path, info }) => {
      // @ts-expect-error The built-in model has no such field.
      requireUser(info).bio;
      requireUser<CraxUser<typeof Account>>(info).bio.length;
      return requireUser(info).username.startsWith(path.name);
    });
    app.get("/d/{name}", endpoint({ deps: { own } }, ({ deps }) => deps.own satisfies boolean));

    class Profile extends BaseView<unknown, CraxState<typeof Account>> {
      get() {
        return requireUser(this).bio;
      }
    }
    app.mount("/c", new Router<CraxState<typeof Account>>().route("/", Profile));
    assert.equal(app.routes.length, 4);
  }
});

test("the built-in user, a source of users and extra state are typed too", () => {
  // @ts-expect-error `User` has no bio.
  new Crax({ databases }).get("/", (_request, { state }) => state.user?.bio);
  const member = { id: "m1", password: null, team: "web" };
  const users = { findById: () => member, findByLogin: () => member };
  new Crax({ auth: { users } }).get("/", (_request, { state }) => state.user?.team.length);
  new Crax<typeof User, { tenant: string }>({ databases })
    .get("/", (_request, { state }) => state.tenant + state.user?.username);
  // @ts-expect-error A misspelt key.
  assert.throws(() => new Crax({ databse: databases }));
  const Stranger = model("Stranger", { name: field.text() });
  // @ts-expect-error It does not extend `User`.
  assert.throws(() => new Crax({ databases, auth: { users: Stranger } }));
});

async function _onlyChecked() {
  const account = await createUser(Account, { username: "a", email: "a@example.com", bio: "" });
  // @ts-expect-error The model's own required field is missing.
  await createUser(Account, { username: "a", email: "a@example.com" });
  await (await testClient(new Crax())).login(account);
  await testClient(new Hono());
  await testClient((request: Request) => new Response(request.url));
  await serve(new Crax({ sessions: { store: "cookie" }, csrf: (_request, next) => next() }));
}
