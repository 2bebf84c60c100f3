import assert from "node:assert/strict";
import { test } from "node:test";
import { Router } from "@crax/routing";
import { seededRandom } from "../support/random.js";
import { ask, echoParams, paramsOf } from "./ask.js";

test("any text survives the trip through a reverse URL", async () => {
  const random = seededRandom(1);
  const letters = [..."a/%2F.?#&+ \\:@é😀\n"];
  const router = new Router().get("/s/{v}", echoParams, { name: "str" })
    .get("/m/x{v}.json", echoParams, { name: "mixed" })
    .get(/^\/r\/(?<v>[^/]+)$/, echoParams, { name: "expression" });
  for (let round = 0; round < 300; round++) {
    const v = "a" + random.list(0, 8, () => random.pick(letters)).join("");
    for (const name of ["str", "mixed", "expression"]) {
      assert.deepEqual(await paramsOf(router, router.url(name, { v })), { v });
    }
  }
});

test("the tree picks the route that a sorted list would", async () => {
  const random = seededRandom(2);
  const kinds = [
    { write: () => "a", rank: 0, accepts: /^a$/ },
    { write: () => "1", rank: 0, accepts: /^1$/ },
    { write: (i) => `{p${i}:int}`, rank: 1, accepts: /^\d+$/ },
    { write: (i) => `{p${i}:decimal}`, rank: 1, accepts: /^[\d.]+$/ },
    { write: (i) => `{p${i}}`, rank: 2, accepts: /./ },
  ];
  for (let round = 0; round < 60; round++) {
    const router = new Router();
    const routes = new Map();
    for (const parts of random.list(25, 25, () => random.list(1, 3, () => random.pick(kinds)))) {
      const pattern = "/" + parts.map((part, index) => part.write(index)).join("/");
      if (routes.has(pattern)) continue;
      routes.set(pattern, parts);
      router.get(pattern, () => pattern);
    }
    const ranks = (parts) => parts.map((part) => part.rank).join("");
    const sorted = [...routes].sort(([, a], [, b]) => ranks(a).localeCompare(ranks(b)));
    for (let probe = 0; probe < 30; probe++) {
      const path = random.list(1, 3, () => random.pick(["a", "b", "1", "2", "2.5"]));
      const expected = sorted.find(([, parts]) =>
        parts.length === path.length && parts.every((part, index) => part.accepts.test(path[index]))
      );
      assert.equal((await ask(router, "/" + path.join("/"))).text, expected?.[0] ?? "Not Found");
    }
  }
});

test("the query reads as URLSearchParams does", async () => {
  const random = seededRandom(3);
  let query;
  const router = new Router().get("/", (_request, info) => void (query = info.query));
  for (let round = 0; round < 1000; round++) {
    const pieces = [..."aab=&&?", ...random.chance(0.3) ? ["+", "%41", "%", "é", "#"] : []];
    const url = "http://localhost/?" + random.list(0, 9, () => random.pick(pieces)).join("");
    await router.fetch(new Request(url));
    const expected = new URL(url).searchParams;
    for (const name of ["a", "b", "ab", "", "a=", "a&b", "?a", "A"]) {
      assert.equal(query.get(name), expected.get(name), `${name} in ${url}`);
      assert.equal(query.has(name), expected.has(name));
    }
    assert.deepEqual([...query], [...expected]);
    assert.deepEqual(
      [query.getAll("a"), [...query.keys()], [...query.values()], query.size, `${query}`],
      [
        expected.getAll("a"),
        [...expected.keys()],
        [...expected.values()],
        expected.size,
        `${expected}`,
      ],
    );
  }
});
