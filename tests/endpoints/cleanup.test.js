import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { context, contextMiddleware } from "@crax/context";
import { bind, boundMiddleware, dependency, endpoint, requestScope } from "@crax/endpoints";
import { HttpError } from "@crax/responses";
import { z } from "zod";
import { scriptCommand } from "../support/runtime.js";
import { consoleErrors, get, postJson, quietRouter, until, withServer } from "./support.js";

function tracked() {
  const events = [];
  const resource = (name, spec = {}) =>
    dependency(spec, function* () {
      try {
        yield name;
        events.push(`commit ${name}`);
      } catch (error) {
        events.push(`rollback ${name}: ${error.message}`);
      }
    });
  return { events, resource };
}

const failing = (spec, error = new Error("no commit")) =>
  dependency(spec, function* () {
    yield;
    throw error;
  });
const fail = () => Promise.reject(new Error("broken"));

test("cleanup runs after the response, last first", async () => {
  const { events, resource } = tracked();
  const inner = resource("a");
  const deps = { b: resource("b", { deps: { inner } }), inner, c: resource("c") };
  await endpoint({ deps }, () => "done")(get());
  assert.deepEqual(events, []);
  await until(() => events.length >= 3);
  assert.deepEqual(events, ["commit c", "commit b", "commit a"]);
});

test("cleanup sees the error, and cannot swallow it", async () => {
  const { events, resource } = tracked();
  const router = quietRouter().use(boundMiddleware({ deps: { outer: resource("outer") } }))
    .get("/", endpoint({ deps: { inner: resource("inner") } }, fail));
  assert.equal((await router.fetch(get())).status, 500);
  assert.deepEqual(events, ["rollback inner: broken", "rollback outer: broken"]);
  assert.equal(router.logged.length, 1);
});

test("a later dependency's failure and invalid input roll back too", async () => {
  const { events, resource } = tracked();
  await assert.rejects(endpoint({ deps: { a: resource("a"), fail } }, () => {})(get()), /broken/);
  await endpoint({ deps: { b: resource("b") }, body: z.string() }, () => {})(postJson(1));
  assert.match(events.join(), /^rollback a: broken,rollback b: Cannot bind request/);
});

test("a middleware's dependency rolls back when a plain handler fails", async () => {
  const { events, resource } = tracked();
  await quietRouter().use(boundMiddleware({ deps: { a: resource("a") } })).get("/", fail).fetch(
    get(),
  );
  assert.deepEqual(events, ["rollback a: The request was answered with status 500"]);
});

test("a commit that fails before sending gives 500, and rolls back the rest", async () => {
  const { events, resource } = tracked();
  const deps = { a: resource("a"), commit: failing({ cleanup: "before-send" }) };
  const direct = quietRouter().get("/", endpoint({ deps, status: 201 }, () => "saved"));
  const around = quietRouter().use(boundMiddleware({ deps })).get("/", () => "saved");
  for (const router of [direct, around]) {
    assert.equal((await router.fetch(get())).status, 500);
    assert.equal(router.logged[0].message, "no commit");
  }
  assert.deepEqual(events, ["rollback a: no commit", "rollback a: no commit"]);
});

test("a cleanup before sending may choose the answer", async () => {
  const deps = { commit: failing({ cleanup: "before-send" }, new HttpError(409)) };
  assert.equal((await endpoint({ deps }, () => "saved")(get())).status, 409);
});

test("what rests on an early cleanup is cleaned up before it", async () => {
  const { events, resource } = tracked();
  const transaction = resource("transaction", {
    cleanup: "before-send",
    deps: { a: resource("pool") },
  });
  const deps = { batch: resource("batch", { deps: { transaction } }), other: resource("other") };
  await endpoint({ deps }, () => "done")(get());
  assert.deepEqual(events, ["commit batch", "commit transaction"]);
  await until(() => events.length === 4);
  assert.deepEqual(events.slice(2), ["commit other", "commit pool"]);
});

test("a late failure is logged, and the other cleanups still run", async () => {
  const { events, resource } = tracked();
  const logged = await consoleErrors(async () => {
    const response = await endpoint({ deps: { a: resource("a"), b: failing({}) } }, () => "ok")(
      get(),
    );
    assert.equal(response.status, 200);
    await until(() => events.length === 1);
  });
  assert.deepEqual(logged.map(([, error]) => error.message), ["no commit"]);
});

test("a streamed body keeps its dependency until the last byte", async () => {
  const { events, resource } = tracked();
  async function* rows() {
    for (const row of ["1", "2"]) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      events.push(row);
      yield row;
    }
  }
  const deps = { db: resource("db") };
  const router = quietRouter().get("/", endpoint({ deps }, rows)).get(
    "/plain",
    async (request, info) => {
      await bind({ request, info }, { deps });
      return rows();
    },
    { middleware: [requestScope()] },
  );
  await withServer(router, async (origin) => {
    for (const path of ["/", "/plain"]) {
      assert.equal(await (await fetch(origin + path)).text(), "12");
      await until(() => events.length >= 3);
      assert.deepEqual(events.splice(0), ["1", "2", "commit db"]);
    }
  });
});

test("cleanup runs once when the client leaves, though the producer waits for ever", async () => {
  const { events, resource } = tracked();
  const router = quietRouter().get(
    "/",
    endpoint({ deps: { db: resource("db") } }, async function* () {
      yield "first";
      await new Promise(() => {});
    }),
  );
  await withServer(router, async (origin) => {
    const leaving = new AbortController();
    const response = await fetch(origin, { signal: leaving.signal });
    await response.body.getReader().read();
    assert.deepEqual(events, []);
    leaving.abort();
    await until(() => events.length > 0);
    await fetch(origin, { method: "HEAD" });
    await until(() => events.length > 1);
  });
  assert.deepEqual(events, ["commit db", "commit db"]);
});

test("a response that is dropped unread is cleaned up when it is collected", {
  timeout: 60_000,
}, async () => {
  const script = fileURLToPath(new URL("./dropped-response.js", import.meta.url));
  const { stdout } = await promisify(execFile)(...scriptCommand(script));
  assert.equal(stdout.trim(), "closed sent,abc,closed dropped");
});

test("a body that fails halfway rolls back", async () => {
  const { events, resource } = tracked();
  const handler = endpoint(
    { deps: { db: resource("db") } },
    () => new ReadableStream({ pull: fail }),
  );
  await assert.rejects((await handler(get())).text(), /broken/);
  assert.deepEqual(events, ["rollback db: broken"]);
});

test("dependencies, handlers and cleanups see their own request's context", async () => {
  const seen = [];
  const watcher = dependency({ query: z.object({ id: z.string() }) }, async function* ({ query }) {
    const note = () => seen.push(context.get("id") === query.id);
    note();
    yield await note;
    note();
  });
  const router = quietRouter().use(contextMiddleware(), (_request, next, { query }) => {
    context.set("id", query.get("id"));
    return next();
  }).post(
    "/",
    endpoint({ deps: { watcher }, body: z.number() }, async function* ({ deps }) {
      yield await "a";
      deps.watcher();
    }),
  );
  await withServer(router, async (origin) => {
    const init = { method: "POST", body: "1", headers: { "content-type": "application/json" } };
    await Promise.all(
      [1, 2, 3, 4].map(async (id) => (await fetch(`${origin}/?id=${id}`, init)).text()),
    );
    await until(() => seen.length === 12);
  });
  assert.deepEqual(seen, Array(12).fill(true));
});

test("requestScope waits for a promise that is not this realm's", async () => {
  const { events, resource } = tracked();
  const request = get();
  async function handle() {
    await Promise.resolve();
    await bind({ request }, { deps: { a: resource("a") } });
    return new Response("done");
  }
  const next = () => ({ then: (resolve, reject) => handle().then(resolve, reject) });
  assert.equal(await (await requestScope()(request, next)).text(), "done");
  await until(() => events.length > 0);
  assert.deepEqual(events, ["commit a"]);
});
