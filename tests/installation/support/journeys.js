import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import WebSocket from "ws";
import { filesIn } from "./folders.js";
import { run, whileServing } from "./programs.js";

async function textOf(url, { status = 200, ...init } = {}) {
  const response = await fetch(url, init);
  const text = await response.text();
  assert.equal(response.status, status, `${url}: ${text}`);
  return text;
}

/** Asks the sample project for all that it serves. Its table exists only after a migration. */
export async function visitNotes(origin) {
  assert.equal(await textOf(origin), "<h1>Fish &amp; chips</h1>\n");
  assert.match(await textOf(`${origin}/request-id`), /^"[\da-f-]{32,36}"$/);

  const body = new FormData();
  body.set("text", "Installed");
  await textOf(`${origin}/notes`, { method: "POST", body, status: 201 });
  assert.deepEqual(JSON.parse(await textOf(`${origin}/notes`)), [{ id: 1, text: "Installed" }]);

  assert.match(await textOf(`${origin}/docs`), /swagger-ui-bundle\.js/);
  assert.match(await textOf(`${origin}/docs/swagger-ui-bundle.js`), /SwaggerUIBundle/);
  assert.match(await textOf(`${origin}/docs/swagger-ui.css`), /\.swagger-ui/);
  assert.ok(JSON.parse(await textOf(`${origin}/docs/openapi.json`)).paths["/notes"].post);

  const socket = new WebSocket(`${origin.replace("http", "ws")}/socket`);
  assert.equal(String((await once(socket, "message"))[0]), "hello");
  socket.terminate();
}

/** Makes and applies the sample project's migration with `cli`, then serves it with `runtime`. */
export async function migrateAndServe(place, { cli, runtime }) {
  await run([...cli, "makemigrations"], place);
  assert.match(await run([...cli, "migrate"], place), /notes\/0001/);
  await whileServing([...runtime, "main.ts"], place, visitNotes);
}

function appliedMigrations(folder) {
  const file = filesIn(folder).find((name) => name.endsWith(".sqlite"));
  const database = new DatabaseSync(join(folder, file));
  try {
    return database.prepare("select app, name from crax_migrations").all();
  } finally {
    database.close();
  }
}

/** Takes what `crax init` wrote through its own tasks: migrations, its test and a request. */
export async function useNewProject(place, { manifest, runner }) {
  const { tasks, scripts } = JSON.parse(readFileSync(join(place.cwd, manifest), "utf8"));
  await run([...runner, "crax", "makemigrations"], place);
  await run([...runner, "crax", "migrate"], place);
  assert.notEqual(appliedMigrations(place.cwd).length, 0);
  assert.match(await run([...runner, "test"], place), /\b[1-9]\d* pass|\bpass [1-9]/);
  // Started without the runner, which would not pass on the signal that stops the server.
  const start = ["sh", "-c", `exec ${(tasks ?? scripts).start}`];
  await whileServing(start, { ...place, env: { ...place.env, PORT: "0" } }, async (origin) => {
    assert.match(await textOf(origin), /<html/);
    assert.match(await textOf(`${origin}/docs/swagger-ui-bundle.js`), /SwaggerUIBundle/);
  });
}
