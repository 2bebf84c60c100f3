import assert from "node:assert/strict";
import { test } from "node:test";
import { bind, bindForm, boundMiddleware, endpoint } from "@crax/endpoints";
import { JSONView } from "@crax/views";
import { Hono } from "hono";
import { z } from "zod";
import { FORM, formData, get, post, postJson, quietRouter } from "./support.js";

const query = z.object({ page: z.number() });

test("in a class view, as a static endpoint and inside a method", async () => {
  class Notes extends JSONView {
    label = "notes";
    static post = endpoint({ body: z.string(), status: 201 }, function ({ body }) {
      return [this.label, body];
    });
    async get() {
      return (await bind(this, { query })).query;
    }
  }
  const router = quietRouter().route("/", Notes);
  const created = await router.fetch(postJson("a"));
  assert.deepEqual([created.status, await created.json()], [201, ["notes", "a"]]);
  assert.deepEqual(await (await router.fetch(get("/?page=2"))).json(), { page: 2 });
  assert.equal((await router.fetch(get("/?page=x"))).status, 422);
});

test("in middleware, which passes values on through the state", async () => {
  const paging = boundMiddleware({ query }, ({ query, state }, next) => {
    state.page = query.page;
    return next();
  });
  const router = quietRouter().use(paging)
    .get("/{id:int}", endpoint({}, ({ path, state }) => [path.id, state.page]));
  assert.deepEqual(await (await router.fetch(get("/7?page=2"))).json(), [7, 2]);
  assert.equal((await router.fetch(get("/7"))).status, 422);
  assert.equal((await paging(get(), () => assert.fail())).status, 422);
});

test("inside Hono, expected failures are answers and others reach the host", async () => {
  const handler = endpoint({ path: z.object({ id: z.number() }) }, ({ path }) => {
    if (path.id === 0) throw new Error("broken");
    return path;
  });
  const app = new Hono().get("/:id", (c) => handler(c.req.raw, { params: c.req.param() }))
    .onError((error, c) => c.text(error.message, 500));
  assert.deepEqual(await (await app.request("/7")).json(), { id: 7 });
  assert.equal((await app.request("/x")).status, 404);
  assert.equal(await (await app.request("/0")).text(), "broken");
});

test("bindForm gives what a page needs to show a form again", async () => {
  const schema = z.object({
    email: z.email("Not an address"),
    password: z.string().min(8, "Too short"),
    address: z.object({ floor: z.number("Not a number") }),
    tags: z.array(z.string().max(3, "Too long")),
    photo: z.file().optional(),
  });
  const form = await bindForm(
    post(formData(
      ["email", "<reader>"],
      ["password", "short"],
      ["address[floor]", "top"],
      ["tags", "a"],
      ["tags", "lengthy"],
      ["photo", new File(["x"], "a.png")],
    )),
    schema,
  );
  assert.deepEqual([form.valid, form.data], [false, undefined]);
  assert.deepEqual({ ...form.values }, {
    email: "<reader>",
    "address.floor": "top",
    tags: ["a", "lengthy"],
  });
  assert.deepEqual({ ...form.errors }, {
    email: ["Not an address"],
    password: ["Too short"],
    "address.floor": ["Not a number"],
    tags: ["Too long"],
  });
  const good = await bindForm(post("page=02", FORM), query);
  assert.deepEqual([good.valid, good.data, good.values.page], [true, { page: 2 }, "02"]);
});

test("alone, a returned error or collection is not sent as an empty object", async () => {
  const returning = async (value) => await endpoint({}, () => value)(get());
  await assert.rejects(returning(new Error("returned")), /returned/);
  for (const value of [new Map([[1, 2]]), new Set([1]), [1].values()]) {
    await assert.rejects(returning(value), /Cannot convert the returned iterable/);
  }
  assert.deepEqual(await (await returning([1])).json(), [1]);
});
