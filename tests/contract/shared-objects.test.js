import assert from "node:assert/strict";
import { test } from "node:test";
import * as crax from "@crax/crax";
import { withServer } from "../support/loopback.js";

const secret = crypto.randomUUID();
const throws = (value) => () => {
  throw value;
};
class Outcome {}

/** Each way for an object to become the answer, added to an application at `/`. */
const ways = {
  "returned": (app, shared) => app.route("/", () => shared),
  "awaited": (app, shared) => app.route("/", () => Promise.resolve(shared)),
  "thrown": (app, shared) => app.route("/", throws(shared)),
  "from toResponse()": (app, shared) => app.route("/", () => ({ toResponse: () => shared })),
  "from a thrown toResponse()": (app, shared) =>
    app.route("/", throws({ toResponse: () => shared })),
  "from info.respond": (app, shared) => app.route("/", (_request, info) => info.respond(shared)),
  "from a conversion": (app, shared) =>
    app.convert(Outcome, () => shared).route("/", () => new Outcome()),
  "from a middleware": (app, shared) =>
    app.route("/", () => "unused", { middleware: [() => shared] }),
  "from an error handler": (app, shared) =>
    app.onError(401, () => shared)
      .route("/", throws(new crax.HttpError(401, { headers: { "x-visitor": "first" } }))),
  "from a view": (app, shared) =>
    app.route(
      "/",
      class extends crax.BaseView {
        get() {
          return shared;
        }
      },
    ),
  "from an endpoint": (app, shared) => app.get("/", crax.endpoint({}, () => shared)),
  "from a mounted application": (app, shared) => app.mount("/", { fetch: () => shared }),
  "from a context plugin's refusal": (app, shared) => {
    const refuse = { key: "no", processRequest: throws(new crax.MiddlewareValidationError("No")) };
    const plugins = [crax.correlationId(), refuse];
    return app.use(crax.contextMiddleware({ plugins, defaultErrorResponse: () => shared })).route(
      "/",
      () => "",
    );
  },
};

const stacks = {
  Crax: () => new crax.Crax({ secret, accessLog: false, cors: {} }),
  Router: () => new crax.Router().use(crax.sessions({ secret })),
};

/** Gives a named visitor a session, and a cookie of the application's own. */
async function remember(request, next, { state }) {
  const name = request.headers.get("x-name");
  if (!name) return next();
  state.session.set("name", name);
  return crax.setCookie(await next(), "name", name);
}

/** The cookies that a first visitor gets, and then a stranger. */
function cookiesOfTwo(app) {
  return withServer(app, {}, async ({ url }) => {
    const names = [];
    for (const headers of [{ "x-name": "first" }, {}]) {
      const response = await fetch(url, { headers, redirect: "manual" });
      await response.arrayBuffer();
      names.push(response.headers.getSetCookie().length);
    }
    return names;
  });
}

for (const [stack, create] of Object.entries(stacks)) {
  for (const [way, add] of Object.entries(ways)) {
    test(`${stack}: a shared response ${way} keeps nothing of a request`, async () => {
      for (
        const shared of [
          new Response(null, { status: 204 }),
          new Response(null, { status: 401 }),
          crax.redirect("/login", 303),
          crax.text("once", { status: 401 }),
          new Response("once", { headers: { "content-type": "text/plain" } }),
        ]
      ) {
        const before = [...shared.headers];
        const app = create().onError(TypeError, () => "sent already").use(remember);
        assert.deepEqual(await cookiesOfTwo(add(app, shared)), [2, 0]);
        assert.deepEqual([...shared.headers], before);
      }
    });
  }

  test(`${stack}: a middleware may keep what next() gave, or its promise`, async () => {
    for (const handler of [() => undefined, () => Promise.resolve(crax.redirect("/"))]) {
      let kept, promise;
      const caches = [
        async (_request, next) => kept ??= await next(),
        (_request, next) => promise ??= next(),
      ];
      for (const cache of caches) {
        assert.deepEqual(await cookiesOfTwo(create().use(remember, cache).get("/", handler)), [
          2,
          0,
        ]);
      }
    }
  });

  test(`${stack}: headers that a cache kept never hold a session cookie`, async () => {
    let headers;
    const cache = async (_request, next) => {
      if (headers) return new Response("page", { headers });
      const response = await next();
      headers = response.headers;
      return response;
    };
    const app = create().use(cache).get(
      "/",
      (_request, { state }) => (state.session.set("a", 1), "page"),
    );
    assert.deepEqual(await cookiesOfTwo(app), [1, 0]);
  });

  test(`${stack}: shared headers, options and errors stay as they were`, async () => {
    const headers = new Headers({ "x-own": "1" });
    const record = Object.freeze({ "x-own": "1" });
    const error = new crax.HttpError(403, { headers });
    for (
      const handler of [
        throws(error),
        ...[headers, record].flatMap((each) => [
          () => crax.json({}, Object.freeze({ headers: each })),
          () => crax.stream(["a"], Object.freeze({ headers: each })),
          () => new Response("a", { headers: each }),
          (_request, { respond }) => respond("a", Object.freeze({ headers: each })),
        ]),
      ]
    ) assert.deepEqual(await cookiesOfTwo(create().use(remember).get("/", handler)), [2, 0]);
    assert.deepEqual([[...headers], [...error.headers]], [[["x-own", "1"]], [["x-own", "1"]]]);
  });
}

test("a state object that a host passes to every request gathers nothing", async () => {
  const environment = { state: { region: "north" } };
  const router = new crax.Router().get(
    "/",
    (_request, { state }) => ({ ...state, visits: state.visits = (state.visits ?? 0) + 1 }),
  );
  for (let round = 0; round < 2; round++) {
    const response = await router.fetch(new Request("http://localhost/"), environment);
    assert.deepEqual(await response.json(), { region: "north", visits: 1 });
  }
});

test("start-up does not run in the context of the request that sets it off", async () => {
  let sawContext;
  const app = new crax.Crax({
    secret,
    accessLog: false,
    onStartup: () => sawContext = crax.context.exists(),
  });
  await app.fetch(new Request("http://localhost/"));
  await app.onShutdown();
  assert.equal(sawContext, false);
});
