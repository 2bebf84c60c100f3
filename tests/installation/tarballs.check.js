import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { framework, members, packages, readJson, root } from "../../scripts/workspace.js";
import { filesIn, newFolder } from "./support/folders.js";
import { migrateAndServe, useNewProject } from "./support/journeys.js";
import { asSubpath, checkOneCopy, checkTypes, npmProject } from "./support/npm-projects.js";
import { run } from "./support/programs.js";

const output = newFolder();
await run(["npm", "run", "build", "--", output], { cwd: root });
const tarball = ({ name, npm }) =>
  join(output, `${name.replace("@crax/", "crax-")}-${npm.version}.tgz`);

test("there is a tarball for each package", () => {
  const built = readdirSync(output).map((name) => join(output, name));
  assert.deepEqual(built.sort(), packages.map(tarball).sort());
});

describe("each package alone", () => {
  const cwd = npmProject();
  // Nested, a package cannot borrow a dependency that only another one declares.
  before(() =>
    run(["npm", "install", "--install-strategy=nested", ...members.map(tarball)], { cwd })
  );

  test("holds built files and nothing else", () => {
    for (const { name } of members) {
      const strays = filesIn(join(cwd, "node_modules", name)).filter((path) =>
        !/^(node_modules\/|dist\/.*\.(js|d\.ts)$|(package\.json|README\.md|LICENSE)$)/.test(path)
      );
      assert.deepEqual(strays, [], name);
    }
  });

  test("migrates and serves on Node", () =>
    migrateAndServe({ cwd }, {
      cli: ["node", "node_modules/@crax/db/dist/cli.js"],
      runtime: ["node"],
    }));

  test("has real types", () => checkTypes(cwd));
});

describe("@crax/crax", () => {
  test("migrates and serves on Bun, through its subpaths", async () => {
    const cwd = npmProject(asSubpath);
    await run(["bun", "add", tarball(framework)], { cwd });
    await migrateAndServe({ cwd }, { cli: ["bun", "run", "--bun", "crax"], runtime: ["bun"] });
    await checkOneCopy(cwd, "bun");
  });

  test("crax init gives a working project on Bun", async () => {
    const cwd = newFolder({ "package.json": {} });
    await run(["bun", "add", tarball(framework)], { cwd });
    await run(["bun", "run", "--bun", "crax", "init"], { cwd });
    await run(["bun", "install"], { cwd });
    await useNewProject({ cwd }, { manifest: "package.json", runner: ["bun", "run"] });
  });

  test("crax init gives a working project on Node, and nothing runs on install", async () => {
    const cwd = newFolder({ "package.json": {} });
    await run(["npm", "install", tarball(framework)], { cwd });
    await run(["npx", "--no", "crax", "init"], { cwd });
    await run(["npm", "install"], { cwd });
    await useNewProject({ cwd }, { manifest: "package.json", runner: ["npm", "run"] });

    const installed = Object.entries(readJson(cwd, "package-lock.json").packages);
    assert.ok(installed.some(([path]) => path.endsWith("/swagger-ui-dist")));
    assert.deepEqual(installed.filter(([, { hasInstallScript }]) => hasInstallScript), []);
  });
});

describe("crax init run from the checkout", () => {
  for (const [runtime, manager] of [["node", "npm"], ["bun", "bun"]]) {
    test(`gives a working project on ${runtime}`, async () => {
      const cwd = newFolder();
      await run([runtime, join(root, "app/cli.ts"), "init"], { cwd });
      await run([manager, "install"], { cwd });
      await useNewProject({ cwd }, { manifest: "package.json", runner: [manager, "run"] });
    });
  }
});
