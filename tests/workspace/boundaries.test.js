import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { test } from "node:test";
import { importsOf, root } from "./sources.js";

const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));
const packages = [
  "context",
  "db",
  "endpoints",
  "mail",
  "responses",
  "routing",
  "security",
  "server",
  "views",
];

for (const name of packages) {
  test(`${name} imports no other package, and only what it declares`, () => {
    const declared = Object.keys(readJson(name, "deno.json").imports ?? {});
    assert.deepEqual(declared.filter((key) => key.startsWith("@crax/")), []);
    const strays = importsOf(name).filter(({ file, specifier }) =>
      specifier.startsWith(".")
        ? !resolve(dirname(file), specifier).startsWith(join(root, name) + sep)
        : !specifier.startsWith("node:") &&
          !declared.some((key) => specifier === key || specifier.startsWith(key + "/"))
    );
    assert.deepEqual(strays, []);
  });

  test(`${name} says the same in deno.json and package.json`, () => {
    const deno = readJson(name, "deno.json");
    const npm = readJson(name, "package.json");
    const imports = Object.entries(npm.dependencies ?? {})
      .map(([key, range]) => [key, `npm:${key}@${range}`]);
    assert.deepEqual(deno.imports ?? {}, Object.fromEntries(imports));
    assert.deepEqual([deno.name, deno.version, deno.exports], [npm.name, npm.version, npm.exports]);
  });
}

test("the router depends on no npm package", () => {
  assert.equal(readJson("routing", "deno.json").imports, undefined);
});

test("the root re-exports every package, so no two export the same name", async () => {
  const all = await import("@crax/crax");
  for (const name of packages) {
    for (const [key, value] of Object.entries(await import(`@crax/${name}`))) {
      assert.equal(all[key], value, `${key} from @crax/${name}`);
    }
  }
});
