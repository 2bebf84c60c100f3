import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { JSONView } from "@crax/views";
import { answer, get, hosts, setState } from "./fixtures.js";

const guarded = (statics) =>
  Object.assign(
    class extends JSONView {
      post() {}
    },
    statics,
  );

test("each guard admits exactly its users", async () => {
  const views = [
    { loginRequired: true },
    { staffOnly: true },
    { superuserOnly: true },
    { loginRequired: true, staffOnly: true },
  ].map(guarded);
  for (
    const [user, expected] of [
      [undefined, [401, 403, 403, 401]],
      [null, [401, 403, 403, 401]],
      [Promise.resolve(null), [401, 403, 403, 401]],
      [{}, [200, 403, 403, 403]],
      [{ is_active: true, is_staff: true }, [200, 200, 403, 200]],
      [{ is_active: 1, is_staff: 0, is_superuser: 1 }, [200, 403, 200, 403]],
      [{ is_staff: "false", is_superuser: () => false }, [200, 403, 403, 403]],
      [{ is_active: false, is_staff: true, is_superuser: true }, [401, 403, 403, 401]],
    ]
  ) {
    const responses = await Promise.all(
      views.map((View) => View.fetch(get(), { state: { user } })),
    );
    assert.deepEqual(responses.map(({ status }) => status), expected, JSON.stringify(user));
  }
});

test("with no authentication, an inherited guard refuses before any of the view's code", async () => {
  let built = 0;
  class Cabinet extends guarded({ loginRequired: true }) {
    number = built++;
  }
  for (const app of hosts(Cabinet)) {
    for (const method of ["GET", "HEAD", "POST"]) {
      assert.equal((await answer(app, "/", method))[0], 401);
    }
  }
  assert.equal(built, 0);
  assert.equal(JSONView.loginRequired, false);
});

test("error handlers replace a refusal", async () => {
  const router = new Router().route("/", guarded({ staffOnly: true })).onError(403, () => "staff");
  assert.deepEqual(await answer(router), [403, "staff"]);
});

test("a login URL redirects, with the way back under mounts and base paths", async () => {
  const View = guarded({ loginRequired: true });
  const router = new Router().use(setState({ loginUrl: "/login" }))
    .mount("/a", new Router().route("/b", View))
    .mount("/foreign", View);
  for (
    const [path, method, status] of [["/a/b?x=1&y=%26", "GET", 302], ["/foreign/c", "POST", 303]]
  ) {
    const response = await router.fetch(get(path, {}, method), { basePath: "/shop" });
    assert.equal(response.status, status);
    assert.equal(
      response.headers.get("location"),
      `/shop/login?next=${encodeURIComponent("/shop" + path)}`,
    );
  }
});

test("a view's own login URL wins, and the way back stays on the site", async () => {
  const location = async (loginUrl, path) => {
    const info = { state: { loginUrl: "/other" }, basePath: "" };
    return (await guarded({ loginRequired: true, loginUrl }).fetch(get(path), info)).headers.get(
      "location",
    );
  };
  assert.equal(await location(null, "/x"), null);
  assert.equal(await location("/in?a=1#form", "/x"), "/in?a=1&next=%2Fx#form");
  assert.equal(await location("/é", "//other.example/"), "/%C3%A9?next=%2Fother.example%2F");
  assert.equal(await location("https://id.example/", "/"), "https://id.example/?next=%2F");
});

test("a guard written without static is an error, and never leaves the view open", async () => {
  for (const name of ["loginRequired", "staffOnly", "superuserOnly"]) {
    class Reports extends JSONView {
      [name] = true;
    }
    const message = `Cannot use view Reports: "${name}" must be static`;
    await assert.rejects(Reports.fetch(new Request("http://localhost/")), { message });
  }
});
