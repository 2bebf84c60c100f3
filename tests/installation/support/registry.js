import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { readJson } from "../../../scripts/workspace.js";
import { filesIn, newFolder } from "./folders.js";

/**
 * A stand-in for JSR on loopback. It takes what `deno publish` uploads and serves exactly that, so
 * modules are URLs with no folder beside them. `uploads` has each package's files.
 */
export async function startRegistry() {
  const served = new Map();
  const uploads = new Map();

  function accept(name, version, tarball) {
    const folder = newFolder();
    execFileSync("tar", ["-xzf", "-", "-C", folder], { input: tarball, stdio: "pipe" });
    const manifest = {};
    for (const file of filesIn(folder)) {
      const bytes = readFileSync(join(folder, file));
      const checksum = `sha256-${createHash("sha256").update(bytes).digest("hex")}`;
      manifest[`/${file}`] = { size: bytes.length, checksum };
      served.set(`/${name}/${version}/${file}`, bytes);
    }
    const { exports } = readJson(folder, "deno.json");
    served.set(`/${name}/${version}_meta.json`, JSON.stringify({ exports, manifest }));
    const versions = { [version]: { createdAt: "2020-01-01T00:00:00Z" } };
    served.set(`/${name}/meta.json`, JSON.stringify({ versions }));
    uploads.set(name, filesIn(folder));
  }

  const server = createServer(async (request, response) => {
    const path = request.url.split("?")[0];
    const [api, name, version] =
      /^\/api\/scopes\/crax(?:\/packages\/(\w+)(?:\/versions\/(.+))?)?$/.exec(path) ?? [];
    if (version && request.method === "POST") {
      accept(`@crax/${name}`, version, await buffer(request));
      response.end(JSON.stringify({ id: name, status: "success", error: null }));
    } else if (api && !version) response.end("{}");
    else if (served.has(path)) response.end(served.get(path));
    else response.writeHead(404).end('{ "code": "notFound", "message": "Not found" }');
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { url: `http://127.0.0.1:${server.address().port}/`, uploads };
}
