// Run inside a project that has installed @crax/crax, with the packages' folders as arguments.
import assert from "node:assert/strict";
import process from "node:process";
import * as root from "@crax/crax";
import { runWithContext } from "@crax/crax/context";
import { Router } from "@crax/crax/routing";

for (const name of process.argv.slice(2)) {
  const exports = Object.entries(await import(`@crax/crax/${name}`));
  assert.notEqual(exports.length, 0, name);
  for (const [key, value] of exports) assert.equal(root[key], value, `${key} of ${name}`);
}
assert.ok(root.Crax.prototype instanceof Router);
assert.equal(runWithContext({ tenant: "north" }, () => root.context.get("tenant")), "north");
assert.notEqual(Object.keys(await import("@crax/crax/testing")).length, 0);
