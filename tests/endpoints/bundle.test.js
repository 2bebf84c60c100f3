import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { openapi } from "@crax/endpoints";
import { runtime, scriptCommand } from "../support/runtime.js";
import { get, withFolder } from "./support.js";

const FILES = ["/", "/openapi.json", "/swagger-ui.css", "/swagger-ui-bundle.js"];

const contents = `
  import { createHash } from "node:crypto";
  import { openapi } from "@crax/endpoints";
  for (const path of ${JSON.stringify(FILES)}) {
    const response = await openapi({ routes: [] }).fetch(new Request("http://localhost" + path));
    console.log(createHash("sha256").update(await response.text()).digest("hex"));
  }`;

// esbuild finds packages in node_modules, which a checkout for Deno does not have.
const options = runtime === "deno" ? { skip: "esbuild needs node_modules" } : {};

test(
  "the API page is served from a bundle, with no package beside it",
  options,
  () =>
    withFolder(async (cwd) => {
      const { build } = await import("esbuild");
      await build({
        stdin: { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
        bundle: true,
        minify: true,
        platform: "node",
        format: "esm",
        outfile: join(cwd, "main.mjs"),
      });
      const { stdout } = await promisify(execFile)(...scriptCommand("main.mjs"), { cwd });
      const unbundled = FILES.map(async (path) => {
        const response = await openapi({ routes: [] }).fetch(get(path));
        assert.equal(response.status, 200);
        return createHash("sha256").update(await response.text()).digest("hex");
      });
      assert.deepEqual(stdout.trim().split("\n"), await Promise.all(unbundled));
    }),
);
