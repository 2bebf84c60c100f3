// Times `fetch` with no server, over requests spread evenly through the table of routes.
import assert from "node:assert/strict";
import { Router } from "@crax/routing";
import { Hono } from "../peers/hono-class.ts";
import { compare } from "./compare.ts";

const REQUESTS = 100;

for (const size of [10, 1000, 10_000]) {
  const router = new Router(), hono = new Hono();
  const paths = Array.from(
    { length: size },
    (_, index) => `/area${index % 10}/section${index}/${index % 2 ? ":id" : "list"}`,
  );
  // A ready response for each route leaves only the cost of finding it.
  const responses = paths.map(() => new Response(null));
  paths.forEach((path, index) => {
    router.get(path, () => responses[index]);
    hono.get(path, () => responses[index]!);
  });
  const targets = Array.from(
    { length: REQUESTS },
    (_, index) => (Math.floor(index * size / REQUESTS) + index % 2) % size,
  );
  const requests = targets.map((target) =>
    new Request(`http://localhost${paths[target]!.replace(":id", "42")}`)
  );

  await compare(`${size.toLocaleString("en-US")} routes`, {
    calls: {
      crax: (index) => router.fetch(requests[index % REQUESTS]!),
      hono: (index) => hono.fetch(requests[index % REQUESTS]!),
    },
    check: (response, index) =>
      assert.ok(response === responses[targets[index]!], "another route answered"),
    batch: REQUESTS,
    unit: "ns",
  });
}
