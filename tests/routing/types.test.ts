import assert from "node:assert/strict";
import { test } from "node:test";
import { type Middleware, type Params, route, Router } from "@crax/routing";

type Same<A, B> = [A] extends [B] ? [B] extends [A] ? true : false : false;

test("params are typed from the pattern", async () => {
  true satisfies Same<
    Params<"/a/{id:int}/<day:date>/:slug/:n:int/{file}.{ext}">,
    { id: number; day: Date; slug: string; n: number; file: string; ext: string }
  >;
  true satisfies Same<
    Params<["/", "/{id:int}", { path: "/docs"; masquerade: true }]>,
    { id: number | undefined; path: string | undefined }
  >;
  true satisfies Same<Params<RegExp>, Record<string, string | undefined>>;

  const router = new Router({ routes: [route("/t/{n:int}", (_r, { params }) => params.n + 1)] })
    .paramType("list", { parse: (text) => text.split(",") })
    .get("/a/{id:int}", (_request, { params }) => params.id.toFixed(1))
    .get("/l/{items:list}", (_request, { params }) => params.items.join("+"))
    // @ts-expect-error: the pattern has no such parameter
    .get("/b/{id}", (_request, { params }) => params.other)
    // @ts-expect-error: a str parameter is not a number
    .get("/c/{id}", (_request, { params }) => params.id.toFixed());
  assert.equal(await (await router.fetch(new Request("http://localhost/l/a,b"))).text(), "a+b");
});

test("state and a prefix's parameters are typed by the user", async () => {
  interface State {
    visits: number;
  }
  const count: Middleware<State> = (_request, next, { state }) => (state.visits = 1, next());
  const tasks = new Router<State, { team: string }>().use(count)
    .get("/{task:int}", (_r, { params, state }) => params.team + (params.task + state.visits))
    // @ts-expect-error: the state has no such key
    .post("/", (_request, { state }) => state.other)
    .onError(RangeError, (error) => error.message)
    .convert(Date, (date, init) => new Response(date.toISOString(), init));
  const site = new Router().mount("/teams/{team}", tasks);
  assert.equal(await (await site.fetch(new Request("http://localhost/teams/x/1"))).text(), "x2");
});
