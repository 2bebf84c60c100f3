import assert from "node:assert/strict";
import { test } from "node:test";
import { endpoint } from "@crax/endpoints";
import { Router } from "@crax/routing";
import {
  basicAuthScheme,
  csrf,
  loginRequired,
  safeNextUrl,
  staffOnly,
  superuserOnly,
} from "@crax/security";
import { BaseView } from "@crax/views";
import { seededRandom } from "../support/random.js";
import { send } from "./visitor.js";

const withState = (state) =>
  new Router({ logError() {} }).use((
    _request,
    next,
    info,
  ) => (Object.assign(info.state, state), next()));
const guarded = (guard, state) =>
  withState(state).route("/{rest:any}", () => "inside", { middleware: [guard] });

test("each guard gives each kind of user the answer that a view gives", async () => {
  const cases = [
    [undefined, 401, 403, 403],
    [null, 401, 403, 403],
    [Promise.resolve({}), 401, 403, 403],
    [{ is_active: false, is_staff: true, is_superuser: true }, 401, 403, 403],
    [{}, 200, 403, 403],
    [{ is_staff: "false" }, 200, 403, 403],
    [{ is_active: 1, is_staff: 1 }, 200, 200, 403],
    [{ is_superuser: true }, 200, 403, 200],
  ];
  for (const [user, ...statuses] of cases) {
    for (const [index, guard] of [loginRequired, staffOnly, superuserOnly].entries()) {
      class View extends BaseView {
        static [guard.name] = true;
        get() {
          return "inside";
        }
      }
      const answers = [
        await send(guarded(guard(), { user }), "/a"),
        await send(withState({ user }).route("/a", View), "/a"),
      ];
      assert.deepEqual(answers.map(({ status }) => status), [statuses[index], statuses[index]]);
    }
  }
});

test("the redirect has the base path in both places", async () => {
  const app = guarded(loginRequired(), { user: null, loginUrl: "/login?lang=en" });
  const response = await send(app, "/a%20b?c=1&d=2", { connection: { basePath: "/shop" } });
  assert.equal(response.status, 302);
  const location = response.headers.get("location");
  assert.equal(location, "/shop/login?lang=en&next=%2Fshop%2Fa%2520b%3Fc%3D1%26d%3D2");
  assert.equal(safeNextUrl(new Request("http://localhost" + location)), "/shop/a%20b?c=1&d=2");
  assert.equal((await send(app, "/a", { method: "POST" })).status, 303);
});

test("a guard may name its own login page, or none", async () => {
  const state = { user: null, loginUrl: "/login" };
  assert.equal((await send(guarded(loginRequired({ loginUrl: null }), state), "/a")).status, 401);
  const response = await send(
    guarded(loginRequired({ loginUrl: "https://id.example/in" }), state),
    "/a",
    { connection: { basePath: "/shop" } },
  );
  assert.equal(response.headers.get("location"), "https://id.example/in?next=%2Fshop%2Fa");
});

test("a guard that was not called, or has no info, still refuses", async () => {
  for (const guard of [loginRequired, staffOnly, superuserOnly]) {
    assert.equal((await send(guarded(guard, { user: null }), "/a")).status, 500);
  }
  assert.equal(loginRequired()(new Request("http://localhost/"), assert.fail).status, 401);
});

test("safeNextUrl keeps paths and drops everything else", () => {
  assert.equal(safeNextUrl("/café?a=1#b"), "/caf%C3%A9?a=1#b");
  const wrong = [
    "//other.example",
    "/\\other.example",
    "/\t/other.example",
    "/.//other.example",
    "/a/..//other.example",
    "https://other.example",
    "javascript:1",
    "a",
    "/a\r\nb: c",
    "",
    null,
  ];
  for (const next of wrong) assert.equal(safeNextUrl(next, "/home"), "/home", next);
});

test("whatever safeNextUrl is given, a browser stays on the site", () => {
  const random = seededRandom(3);
  const pieces = [
    "/",
    "/",
    "\\",
    ".",
    "..",
    "%2e",
    "%2f",
    "\t",
    "\n",
    " ",
    "@",
    ":",
    "?",
    "#",
    "other.example",
    "https:",
    "\u3002",
    "\ud800",
  ];
  for (let run = 0; run < 5000; run++) {
    const next = "/" + random.list(0, 6, () => random.pick(pieces)).join("");
    const safe = safeNextUrl(next);
    assert.match(safe, /^[!-~]+$/);
    assert.equal(new URL(safe, "https://site.example/login").origin, "https://site.example", next);
  }
});

test("a guard or a scheme that was not called lets nobody in as a dependency", async () => {
  for (const guard of [loginRequired, staffOnly, superuserOnly, basicAuthScheme, csrf]) {
    const handler = endpoint({ deps: { guard } }, () => "inside");
    await assert.rejects(handler(new Request("http://localhost/")), /as it is: call it/);
  }
});
