import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import createClient from "openapi-fetch";
import openapiTypes, { astToString } from "openapi-typescript";
import ts from "typescript";
import { createShop } from "./shop.js";
import { withFolder, withServer } from "./support.js";

// Found through the runtime, since Deno needs no node_modules folder.
const client = fileURLToPath(import.meta.resolve("openapi-fetch"));
const clientTypes = createRequire(client).resolve("openapi-typescript-helpers/package.json");

const COMPILER_OPTIONS = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: [],
  paths: {
    "openapi-fetch": [join(dirname(client), "index.d.ts")],
    "openapi-typescript-helpers": [dirname(clientTypes)],
  },
};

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

test(
  "a generated client type-checks, and calls the running server",
  { timeout: 120_000 },
  () =>
    withFolder((cwd) =>
      withServer(createShop().router, async (baseUrl) => {
        const document = await (await fetch(`${baseUrl}/docs/openapi.json`)).json();
        await writeFile(join(cwd, "api.d.ts"), astToString(await openapiTypes(document)));
        await writeFile(join(cwd, "calls.mts"), CALLS);
        const program = ts.createProgram([join(cwd, "calls.mts")], COMPILER_OPTIONS);
        const problems = ts.getPreEmitDiagnostics(program)
          .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
        assert.deepEqual(problems, []);
        program.emit();

        const calls = await import(pathToFileURL(join(cwd, "calls.mjs")).href);
        assert.deepEqual(await calls.run(createClient({ baseUrl })), [
          { id: 2, name: "Cup", added: "1970-01-01T00:00:00.000Z" },
          ["Kettle"],
          { reason: "No such item" },
          422,
          undefined,
        ]);
      })
    ),
);
