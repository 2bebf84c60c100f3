import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import createClient from "openapi-fetch";
import { findProgram, skipWithout } from "../support/services.js";
import { createShop } from "./shop.js";
import { withFolder, withServer } from "./support.js";

const node = findProgram("node");
const folderOf = (name) => fileURLToPath(new URL(`../../node_modules/${name}`, import.meta.url));

const CALLS = `
import type { Client } from "openapi-fetch";
import type { components, paths } from "./api.js";

export async function run(client: Client<paths>) {
  const headers = { authorization: "Bearer token" };
  const added = await client.POST("/items", { body: { name: "Cup" }, headers });
  const item: components["schemas"]["Item"] = added.data!;
  const listed = await client.GET("/items", { params: { query: { limit: 1 } } });
  const missing = await client.GET("/items/{id}", { params: { path: { id: 9 } } });
  // @ts-expect-error: the name is a string
  const refused = await client.POST("/items", { body: { name: 1 }, headers });
  // @ts-expect-error: the cost is not declared
  const cost = listed.data![0]!.cost;
  return [item, listed.data!.map((one) => one.name), missing.error, refused.response.status, cost];
}
`;

test("a generated client type-checks, and calls the running server", {
  ...skipWithout(node, "node is not on PATH"),
  timeout: 120_000,
}, () =>
  withFolder((cwd) =>
    withServer(createShop().router, async (baseUrl) => {
      const run = (...args) =>
        promisify(execFile)(node, args, { cwd }).catch((error) =>
          assert.fail(error.stdout + error)
        );
      const compilerOptions = {
        strict: true,
        skipLibCheck: true,
        target: "es2022",
        module: "esnext",
        moduleResolution: "bundler",
        types: [],
        paths: { "openapi-fetch": [join(folderOf("openapi-fetch"), "dist/index.d.ts")] },
      };
      const document = await (await fetch(`${baseUrl}/docs/openapi.json`)).text();
      await writeFile(join(cwd, "openapi.json"), document);
      await writeFile(join(cwd, "calls.mts"), CALLS);
      await writeFile(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions }));
      await run(
        join(folderOf("openapi-typescript"), "bin/cli.js"),
        "openapi.json",
        "-o",
        "api.d.ts",
      );
      await run(join(folderOf("typescript"), "bin/tsc"));

      const calls = await import(pathToFileURL(join(cwd, "calls.mjs")).href);
      assert.deepEqual(await calls.run(createClient({ baseUrl })), [
        { id: 2, name: "Cup", added: "1970-01-01T00:00:00.000Z" },
        ["Kettle"],
        { reason: "No such item" },
        422,
        undefined,
      ]);
    })
  ));
