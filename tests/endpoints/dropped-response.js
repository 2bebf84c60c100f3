// Collects garbage while one response streams to a client and another lies dropped, unread.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { dependency, endpoint } from "@crax/endpoints";
import { get, quietRouter, until, withServer } from "./support.js";

if (!globalThis.Bun) setFlagsFromString("--expose-gc");
const collect = globalThis.Bun ? () => Bun.gc(true) : runInNewContext("gc");

const events = [];
const held = dependency(function* ({ info }) {
  yield;
  events.push(`closed ${info.params.name}`);
});
const router = quietRouter().get(
  "/{name}",
  endpoint({ deps: { held } }, async function* () {
    for (const piece of "abc") {
      await new Promise((resolve) => setTimeout(resolve, 10));
      collect();
      yield piece;
    }
  }),
);

await withServer(router, async (origin) => {
  const text = await (await fetch(`${origin}/sent`)).text();
  await until(() => events.length === 1);
  events.push(text);
});
await router.fetch(get("/dropped")).then(() => {});
await until(() => (collect(), events.length === 3));
console.log(events.join());
