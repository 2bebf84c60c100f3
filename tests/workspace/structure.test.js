import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { test } from "node:test";
import { importsOf, root, sourcesOf } from "./sources.js";

const WITHOUT_CIRCLES = [
  "admin",
  "app",
  "context",
  "db",
  "endpoints",
  "jobs",
  "mail",
  "responses",
  "routing",
  "security",
  "server",
  "views",
];

/** Lowest first, as drawn in db/README.md. */
const DB_LAYERS = [
  "errors.ts",
  "schema",
  "values",
  "definitions",
  "tables",
  "comparisons",
  "drivers",
  "connections",
  "builder",
  "queries",
  "models",
  "validation",
  "migrations",
  "dumps",
  "commands",
];
const DB_ENTRIES = ["db/mod.ts", "db/cli.ts", "db/migrations/mod.ts"];

const shortPath = (path) => relative(root, path).replaceAll(sep, "/");

/** Each import of one of the project's files by its path, as `[importer, imported]`. */
function edgesOf(name) {
  return importsOf(name).filter(({ specifier }) => specifier.startsWith("."))
    .map(({ file, specifier }) => [file, resolve(dirname(file), specifier)].map(shortPath));
}

function circlesIn(edges) {
  const circles = [];
  const visited = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const [from, to] of edges) if (from === file) visit(to, [...trail, file]);
  }
  for (const [file] of edges) visit(file, []);
  return circles;
}

function heightOf(file) {
  if (DB_ENTRIES.includes(file)) return DB_LAYERS.length;
  const height = DB_LAYERS.indexOf(file.split("/")[1]);
  assert.notEqual(height, -1, `${file} is in no layer`);
  return height;
}

test("a circle is found, and a diamond is none", () => {
  const diamond = [["a", "b"], ["a", "c"], ["b", "d"], ["c", "d"]];
  assert.deepEqual(circlesIn(diamond), []);
  assert.deepEqual(circlesIn([...diamond, ["d", "b"]]), ["b > d > b"]);
});

for (const name of WITHOUT_CIRCLES) {
  test(`no files of ${name} import each other in a circle`, () => {
    assert.deepEqual(circlesIn(edgesOf(name)), []);
  });
}

test("imports in db point down", () => {
  assert.deepEqual(edgesOf("db").filter(([from, to]) => heightOf(from) < heightOf(to)), []);
});

test("outside routing and server, only a package's fast-path.ts knows the short cuts", () => {
  const protocol =
    /lightRequest|toStandard|syncNext|afterNext|\.takeBody|\bcreate(?:Response|Text|Json)\b|crax\.response/;
  const files = WITHOUT_CIRCLES.filter((name) => name !== "routing" && name !== "server")
    .flatMap(sourcesOf);
  const knowing = files.filter((file) => protocol.test(readFileSync(file, "utf8"))).map(shortPath);
  assert.ok(knowing.includes("security/fast-path.ts"));
  assert.deepEqual(knowing.filter((file) => !/^\w+\/fast-path\.ts$/.test(file)), []);
});

test("every package tells workerd in the same way", () => {
  const checks = WITHOUT_CIRCLES.flatMap(sourcesOf)
    .flatMap((file) => readFileSync(file, "utf8").match(/\S*navigator\??\.userAgent[^;)]*/g) ?? [])
    .map((check) => check.replace(/^\(/, ""));
  assert.deepEqual([...new Set(checks)], [
    'globalThis.navigator?.userAgent === "Cloudflare-Workers"',
  ]);
});
