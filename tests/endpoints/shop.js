import { boundMiddleware, dependency, endpoint, openapi } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { bearerAuth } from "@crax/security";
import { SwaggerView } from "@crax/views";
import { z } from "zod";

/** A small API for the tests that use real clients. */
export function createShop() {
  const Item = z.object({ id: z.int(), name: z.string(), added: z.date() }).meta({ id: "Item" });
  const Problem = z.object({ reason: z.string() });
  const items = [{ id: 1, name: "Kettle", added: new Date(0), cost: 3 }];
  const paging = dependency(
    { query: z.object({ limit: z.int().default(10) }) },
    ({ query }) => query,
  );

  const api = new Router({ tags: ["items"] })
    .use(boundMiddleware({ headers: z.object({ "x-shop": z.string().optional() }) }))
    .get(
      "/",
      endpoint(
        { deps: { paging }, responses: { 200: z.array(Item) } },
        ({ deps }) => items.slice(0, deps.paging.limit),
      ),
      { name: "list" },
    )
    .get(
      "/{id:int}",
      endpoint(
        { responses: { 200: Item, 404: Problem } },
        ({ path, reply }) => items[path.id - 1] ?? reply(404, { reason: "No such item" }),
      ),
    )
    .post(
      "/",
      endpoint(
        { deps: { bearerAuth }, body: Item.pick({ name: true }), responses: { 201: Item } },
        ({ body }) => items[items.push({ ...body, id: items.length + 1, added: new Date(0) }) - 1],
      ),
      { name: "add" },
    )
    .post(
      "/photo",
      endpoint(
        { body: z.object({ photo: z.file(), width: z.int() }) },
        async ({ body }) => ({ got: await body.photo.text(), width: body.width }),
      ),
      { name: "photo" },
    );

  const router = new Router().mount("/items", api).route("/swagger", SwaggerView);
  const docs = openapi(router, { info: { title: "Fish & <Chips>", version: "1.0.0" } });
  return { router: router.mount("/docs", docs), docs };
}
