// What endpoint() costs over a handler that parses and validates by hand, without a socket.
// Run with `node`, `bun` or `deno run -A`.
import { endpoint } from "@crax/endpoints";
import { Router } from "@crax/routing";
import { z } from "zod";

const schema = z.object({ name: z.string(), age: z.int(), tags: z.array(z.string()) });
const body = JSON.stringify({ name: "reader", age: 30, tags: ["a", "b"] });
const headers = { "content-type": "application/json", "content-length": String(body.length) };
const routers = {
  "by hand": new Router().post("/", async (request) => schema.parse(await request.json())),
  "endpoint": new Router().post("/", endpoint({ body: schema }, (input) => input.body)),
};

const COUNT = 5000;
const best = {};
for (let round = 0; round < 12; round++) {
  for (const [name, router] of Object.entries(routers)) {
    const start = performance.now();
    for (let index = 0; index < COUNT; index++) {
      const request = new Request("http://localhost/", { method: "POST", body, headers });
      if ((await router.fetch(request)).status !== 200) throw new Error(`${name} failed`);
    }
    best[name] = Math.min(best[name] ?? Infinity, (performance.now() - start) * 1000 / COUNT);
  }
}
for (const [name, time] of Object.entries(best)) console.log(`${name}: ${time.toFixed(1)} µs`);
