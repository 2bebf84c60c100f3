import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { Crax, CraxConfigError, field, loadEnv, model } from "@crax/crax";
import { nearestName } from "../../app/nearest-name.ts";
import { seededRandom } from "../support/random.js";
import { checkoutCommand, CRAX, databases, run, SECRET, withFolder } from "./support.js";

function refuses(config, pattern) {
  assert.throws(() => new Crax(config), (error) => {
    assert.ok(error instanceof CraxConfigError, error.stack);
    assert.match(error.message, pattern);
    return true;
  });
}

test("an unknown key is named, with the nearest right one, at any depth", () => {
  refuses({ databse: {} }, /"databse" is not a setting. Did you mean "databases"/);
  refuses({ SECRET_KEY: "" }, /"SECRET_KEY".*Did you mean "secret"/);
  refuses({ DEBUG: true }, /Did you mean "debug"/);
  refuses({ auth: { login_url: "/" } }, /"auth.login_url".*"auth.loginUrl"/);
  refuses({ sessions: { cookie: { secrue: true } } }, /"sessions.cookie.secure"/);
  refuses({ docs: { midleware: [] } }, /"docs.middleware"/);
  refuses({ csrf: { zebra: 1 } }, /"csrf.zebra".*Known: trustedOrigins, exempt/);
  refuses(JSON.parse('{ "__proto__": {} }'), /"__proto__" is not a setting/);
});

test("one slip of the finger always leads back to the name", () => {
  const random = seededRandom(8);
  const names = ["databases", "templates", "sessions", "secureHeaders", "accessLog", "migrations"];
  for (let round = 0; round < 300; round++) {
    const name = random.pick(names);
    const at = random.integer(0, name.length - 2);
    const slip = random.pick([name[at + 1], "z" + name[at + 1], name[at + 1] + name[at]]);
    assert.equal(nearestName(name.slice(0, at) + slip + name.slice(at + 2), names), name);
  }
});

test("a value of the wrong kind is refused, and never quoted", () => {
  refuses({ debug: "false" }, /"debug" must be true or false$/);
  refuses({ debug: 1 }, /"debug" must be/);
  refuses({ apps: "notes" }, /"apps" must be a list/);
  refuses(
    { databases: "postgres://a:hunter2@b/c" },
    /"databases" must be an object with a "default" database$/,
  );
  refuses({ sessions: { store: "redis" } }, /"sessions.store" must be/);
  refuses({ static: { path: "assets" } }, /"static.path" must be a path/);
  refuses(null, /must be an object/);
  assert.throws(() => new Crax({ sessions: { maxAge: -1 } }), /maxAge is -1/);
});

test("a wrong ping interval is refused before the first stream", () => {
  for (const pingInterval of [-1, "5s", NaN, Infinity]) {
    assert.throws(() => new Crax({ events: { pingInterval } }), /"events.pingInterval" must be/);
  }
  new Crax({ events: { pingInterval: 0 } });
});

test("settings that cannot work together are refused", () => {
  refuses({ auth: true }, /"databases" is missing/);
  refuses({ databases, auth: true, sessions: false }, /"auth" needs sessions/);
  refuses({ sessions: { store: "database" } }, /"databases" is missing/);
  refuses({ apps: ["nowhere"] }, /app "nowhere" has no folder/);
  refuses({ root: "/nowhere" }, /"root" is \/nowhere/);
  refuses({ static: { directories: "nowhere" } }, /"static.directories" has no folder/);
  const Stranger = model("Stranger", { username: field.text() });
  refuses(
    { databases, auth: { users: Stranger } },
    /must extend User, but Stranger has no "password"/,
  );
  refuses({ databases, auth: { loginFields: ["last_name"] } }, /not a unique field/);
});

test("root takes a path or a URL", () =>
  withFolder({}, (folder) => {
    assert.equal(new Crax({ root: folder }).root, folder);
    assert.equal(new Crax({ root: pathToFileURL(folder + "/") }).root, folder);
  }));

test("names resolve against the config's folder, whatever the current one", () =>
  withFolder({
    "my site (é)/crax.config.mjs": `export default { secret: "${SECRET}", apps: ["shop"],
      databases: { default: "sqlite:a.sqlite", other: { driver: "sqlite", name: "b.sqlite" } },
      migrations: { apply: true }, accessLog: false };`,
    "my site (é)/shop/static/site.css": "from the app",
    "my site (é)/source/main.mjs": `import { Crax } from "${CRAX}";
      import config from "../crax.config.mjs";
      const app = new Crax(config);
      console.log(await (await app.fetch(new Request("http://localhost/static/site.css"))).text());
      await app.onShutdown();`,
    "elsewhere/crax.config.mjs": "export default {};",
  }, async (folder) => {
    const site = join(folder, "my site (é)");
    const cwd = join(folder, "elsewhere");
    const { output, errors } = await run(checkoutCommand(join(site, "source/main.mjs")), { cwd });
    assert.match(output, /from the app/, errors);
    assert.ok(existsSync(join(site, "a.sqlite")) && existsSync(join(site, "b.sqlite")));
  }));

test("loadEnv reads files as editors save them, and keeps what is set", async () => {
  const text = '# note\r\nCRAX_ONE=café\r\nexport CRAX_TWO="a # b=="\r\nCRAX_KEPT=file';
  const utf16 = Buffer.from("\uFEFF" + text, "utf16le");
  for (const content of [text, "\uFEFF" + text.slice(8), utf16, Buffer.from(utf16).swap16()]) {
    process.env.CRAX_KEPT = "process";
    await withFolder({ ".env": content }, (folder) => loadEnv(join(folder, ".env")));
    const names = ["CRAX_ONE", "CRAX_TWO", "CRAX_KEPT"];
    assert.deepEqual(names.map((name) => process.env[name]), ["café", "a # b==", "process"]);
    for (const name of names) delete process.env[name];
  }
  await withFolder({ ".env": Buffer.from(text, "latin1") }, (folder) => {
    assert.throws(() => loadEnv(join(folder, ".env")), /Save it as UTF-8/);
    loadEnv(join(folder, "missing"));
  });
});
