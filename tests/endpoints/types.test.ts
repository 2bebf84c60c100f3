import assert from "node:assert/strict";
import { test } from "node:test";
import {
  bind,
  bindForm,
  boundMiddleware,
  dependency,
  type Endpoint,
  endpoint,
  openapi,
  overrideDependency,
  requestScope,
  uncached,
} from "@crax/endpoints";
import { type Info, Router } from "@crax/routing";
import { bearerAuth } from "@crax/security";
import { JSONView } from "@crax/views";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;
/** `typeOf(value).is<Type>(true)` compiles only if the types are the same. */
const typeOf = <Actual>(_: Actual) => ({ is<Wanted>(_same: Same<Actual, Wanted>) {} });

interface State {
  user: { name: string };
}
const User = z.object({ name: z.string(), role: z.enum(["reader", "editor"]) });
const page = dependency(
  { query: z.object({ page: z.int().default(1) }) },
  ({ query }) => query.page,
);
const connection = dependency(async function* () {
  yield { open: true };
});
const user = (_request: Request, info: Info<unknown, State>) => Promise.resolve(info.state.user);

test("schemas, dependencies, the pattern and the state type the argument", async () => {
  const router = new Router<State>().use(requestScope()).post(
    "/{id:int}",
    endpoint({
      query: v.object({ n: v.optional(v.number(), 1) }),
      body: type({ tags: "string[]" }),
      deps: { page, connection, user, token: bearerAuth, fresh: uncached(page) },
    }, ({ path, query, body, deps, state, info }) => {
      typeOf(path.id).is<number>(true);
      typeOf(info.params.id).is<number>(true);
      typeOf(state).is<State>(true);
      typeOf(query.n).is<number>(true);
      typeOf(body.tags).is<string[]>(true);
      typeOf(deps.page).is<number>(true);
      typeOf(deps.fresh).is<number>(true);
      typeOf(deps.connection).is<{ open: boolean }>(true);
      typeOf(deps.user).is<{ name: string }>(true);
      typeOf(deps.token).is<string>(true);
      // @ts-expect-error: the pattern has no such parameter
      return path.slug;
    }),
  );
  router.use(boundMiddleware({ deps: { page } }, ({ state, deps }, next) => {
    typeOf(state).is<State>(true);
    typeOf(deps.page).is<number>(true);
    return next();
  }));
  router.mount("/docs", openapi(router, { info: { title: "Types", version: "1" } }));
  assert.equal((await router.fetch(new Request("http://localhost/docs"))).status, 200);
});

/** Never called: it only has to compile. */
export function misuse(request: Request): void {
  const responses = { 201: User, 404: { schema: z.object({ reason: z.string() }) } };
  endpoint({ responses }, () => ({ name: "a", role: "reader" }));
  endpoint({ responses }, async () => ({ name: await "a", role: "reader" }));
  endpoint({ responses }, async ({ reply }) => {
    if (await request.text()) return reply(404, { reason: "gone" });
    return { name: "a", role: "editor", hash: "stays behind" };
  });
  endpoint({ responses }, () => new Response());
  endpoint({ responses: { ...responses, 409: {} } }, ({ reply }) => reply(404, { reason: "" }));
  // @ts-expect-error: a status from a spread is checked too
  endpoint({ responses: { ...responses, 409: {} } }, () => ({ name: "a" }));
  endpoint({ responses: { 200: z.array(User) } }, () => [{ name: "a", role: "reader" }]);
  endpoint({ responses: { 204: {} } }, ({ reply }) => reply(204, undefined));
  endpoint({ responses: { 200: User, 404: {} } }, ({ reply }) => reply(404));
  // @ts-expect-error: this status has a body
  endpoint({ responses }, ({ reply }) => reply(404));
  const Stay = z.object({ days: z.array(z.object({ open: z.stringbool().optional() })) });
  endpoint({ body: Stay, responses: { 200: Stay } }, ({ body }) => body);
  const Tree = z.object({
    size: z.string().transform(Number),
    get children() {
      return z.array(Tree);
    },
  });
  endpoint({ responses: { 200: Tree } }, () => ({ size: "1", children: [] }));
  // @ts-expect-error: a transformation runs one way only
  endpoint({ body: Tree, responses: { 200: Tree } }, ({ body }) => body);
  endpoint({}, () => request.json() as Promise<unknown>);
  // @ts-expect-error: not one of the roles
  endpoint({ responses }, () => ({ name: "a", role: "owner" }));
  // @ts-expect-error: a field is missing
  endpoint({ responses }, () => ({ name: "a" }));
  // @ts-expect-error: the same, later
  endpoint({ responses }, () => Promise.resolve({ name: "a" }));
  // @ts-expect-error: nothing is returned
  endpoint({ responses }, () => {});
  // @ts-expect-error: the status is not declared
  endpoint({ responses }, ({ reply }) => reply(500, { reason: "" }));
  // @ts-expect-error: the value is that of another status
  endpoint({ responses }, ({ reply }) => reply(404, { name: "a", role: "reader" }));
  // @ts-expect-error: no body is declared
  endpoint({}, ({ body }) => body);
  // @ts-expect-error: no such field
  endpoint({ body: User }, ({ body }) => body.age);
  // @ts-expect-error: no such dependency
  endpoint({ deps: { page } }, ({ deps }) => deps.connection);
  // @ts-expect-error: a misspelt option
  endpoint({ body: User, querry: User }, () => {});
  // @ts-expect-error: not a schema
  endpoint({ body: { name: z.string() } }, () => {});
  // @ts-expect-error: not a dependency
  endpoint({ deps: { page: 1 } }, () => {});
  // @ts-expect-error: an application-wide dependency has no request
  dependency({ lifetime: "application" }, ({ request }) => request);
  overrideDependency(page, () => 2);
  overrideDependency(connection, dependency(() => ({ open: false })));
  // @ts-expect-error: the replacement gives another type
  overrideDependency(page, () => "2");

  bindForm(request, User).then((form) => {
    // @ts-expect-error: there may be no data
    form.data.name;
    if (form.valid) typeOf(form.data.name).is<string>(true);
  });

  class Users extends JSONView<{ id: number }, State> {
    label = "users";
    static post = endpoint({ body: User }, function (this: Users, { body }) {
      return this.label + body.name;
    });
    async get() {
      const { path, state, deps } = await bind(this, { deps: { page } });
      typeOf([path.id, deps.page]).is<number[]>(true);
      typeOf(state).is<State>(true);
    }
  }
  new Router<State>().route("/{id:int}", Users);

  const shared = endpoint({ path: z.object({ id: z.string() }) }, ({ path }) => path.id.length);
  new Router<State>().get("/{id}", shared);
  new Router().get("/{id}", shared);
  Deno.serve(shared);
  const annotated: Endpoint<{ id: number }, State> = endpoint(
    {},
    ({ path, state }) => state.user.name + path.id,
  );
  new Router<State>().get("/{id:int}", annotated);
  // @ts-expect-error: the pattern gives a string
  new Router<State>().get("/{id}", annotated);
}
