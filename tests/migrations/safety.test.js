import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "@crax/db";
import { applyMigrations, pendingMigrations } from "@crax/db/migrations";
import { createTable, onEngines, onSqlite } from "./project.js";

const first = { after: ["blog/0001_log"] };
const insert = (n) => ({ op: "sql", up: `insert into log (n) values (${n})`, down: [] });
const logged = async (project) =>
  (await project.sql("select n from log order by id")).map(({ n }) => n);

function startLog(project) {
  project.migration("blog/0001_log", [createTable("log", { name: "n", kind: "integer" })]);
}

async function until(holds) {
  while (!(await holds())) await sleep(10);
}

/** A data step that runs `sql`, says so in a file, and then waits for as long as "hold" exists. */
function holdingStep(project, sql) {
  project.write("hold", "");
  const path = (name) => JSON.stringify(join(project.root, name));
  return `{ op: "run", down: null, async up({ query }) {
    const fs = await import("node:fs");
    await query(${JSON.stringify(sql)});
    fs.writeFileSync(${path("reached")}, "");
    while (fs.readFileSync(${
    path("hold")
  }, "utf8") === "") await new Promise((go) => setTimeout(go, 10));
  } }`;
}

async function reach(project) {
  const running = project.start("migrate");
  let ended;
  running.done.then((result) => ended = result);
  await until(() => (assert.equal(ended, undefined), existsSync(join(project.root, "reached"))));
  return running;
}

async function kill({ child, done }) {
  child.kill("SIGKILL");
  await done;
}

onEngines("five migrators that start together run each migration once", async (project) => {
  startLog(project);
  for (let n = 2; n <= 9; n++) {
    const pause = `{ op: "run", up: () => new Promise((go) => setTimeout(go, 40)), down: null }`;
    const after = [n === 2 ? "blog/0001_log" : `blog/000${n - 1}_step`];
    project.migration(`blog/000${n}_step`, `[${JSON.stringify(insert(n))}, ${pause}]`, { after });
  }
  // A server's lock is between sessions, of which each run has its own. SQLite's is between processes.
  const migrate = () =>
    project.engine === "sqlite" ? project.start("migrate").done : project.run("migrate");
  const results = await Promise.all([1, 2, 3, 4, 5].map(migrate));
  assert.deepEqual(results.filter(({ code }) => code !== 0), []);
  assert.equal(results.map(({ output }) => output).join("").match(/Applied/g).length, 9);
  assert.deepEqual(await logged(project), [2, 3, 4, 5, 6, 7, 8, 9]);
});

onEngines("a killed migrator frees the lock, and the next run completes", async (project) => {
  startLog(project);
  const steps = [insert(1), createTable("extra")].map((step) => JSON.stringify(step));
  const held = holdingStep(project, "insert into log (n) values (2)");
  project.migration("blog/0002_slow", `[${steps}, ${held}, ${JSON.stringify(insert(3))}]`, first);
  const running = await reach(project);
  try {
    await project.fails("migrate --lock-timeout 30", /Waiting[^]*still holds the lock after 30 ms/);
  } finally {
    await kill(running);
  }
  project.write("hold", "released");
  await project.ok("migrate");
  assert.deepEqual(await logged(project), [1, 2, 3]);
  await project.ok("check");
});

onEngines("a kill during a statement that the server then finishes is noticed", async (project) => {
  startLog(project);
  await project.ok("migrate");
  const column = { name: "added", kind: "integer", nullable: true };
  project.migration("blog/0002_add", [{ op: "addColumn", table: "log", column }, insert(1)], first);
  // An open transaction that has read the table keeps the ALTER waiting.
  await project.sql("begin; select * from log");
  const running = project.start("migrate");
  const waiting = "select 1 from information_schema.processlist " +
    "where db = database() and info like 'alter table%'";
  await until(async () => (await project.sql(waiting)).length > 0);
  process.kill(running.child.pid, "SIGSTOP");
  await project.sql("commit");
  await until(async () => (await project.sql("show columns from log")).length === 3);
  await kill(running);
  assert.match(await project.ok("history"), /0002_add.*partly applied \(0 steps done\)/);
  await project.ok("migrate");
  assert.deepEqual(await logged(project), [1]);
}, { only: ["mysql"] });

onEngines("a kill after hand-written DDL is reported, never guessed at", async (project) => {
  startLog(project);
  const held = holdingStep(project, "create table by_hand (n integer)");
  project.migration("blog/0002_hand", `[${held}, ${JSON.stringify(insert(1))}]`, first);
  await kill(await reach(project));
  await project.fails("migrate", /Step 1 of blog\/0002_hand .* may have taken effect.*--resume/);
  await project.fails("migrate --resume retry", /already exists[^]*may have taken effect/);
  await project.ok("migrate --resume skip");
  assert.deepEqual(await logged(project), [1]);
}, { only: ["mysql"] });

const failing = (sql) => [insert(1), createTable("extra"), { op: "sql", up: sql, down: [] }];

onEngines("a failure names its step and rolls the migration back", async (project) => {
  startLog(project);
  project.migration("blog/0002_bad", failing("select * from absent"), first);
  await project.fails(
    "migrate",
    /Applied blog\/0001_log[^]*blog\/0002_bad: step 3 of 3 \(run SQL\) failed: .*absent.*\n.*rolled back/,
  );
  assert.deepEqual(await logged(project), []);
  await assert.rejects(project.sql("select * from extra"));
  assert.deepEqual(await project.applied(), ["blog/0001_log"]);
}, { only: ["sqlite", "postgres"] });

onEngines(
  "without a transaction, a failure says what was applied and resumes there",
  async (project) => {
    startLog(project);
    const write = (steps) =>
      project.migration("blog/0002_bad", steps, { ...first, transaction: false });
    write(failing("select * from absent"));
    await project.fails(
      "migrate",
      /step 3 of 3[^]*1\. run SQL\n {2}2\. create table extra\n.*resumes at step 3/,
    );
    await project.fails("migrate --down", /only partly applied/);
    await project.fails("check", /0002_bad is unfinished/);
    assert.match(await project.ok("migrate --plan"), /Would apply blog\/0002_bad from step 3/);
    write([insert(5), ...failing("select 1").slice(1)]);
    await project.fails("migrate", /first 2 steps are done, and have been edited/);
    const concurrently = project.engine === "postgres" ? "concurrently" : "";
    write(failing(`create index ${concurrently} log_n on log (n)`));
    await project.ok("migrate");
    assert.deepEqual(await logged(project), [1]);
    await project.ok("check");
  },
  { only: ["postgres", "mysql"] },
);

onEngines("a revert that fails half way resumes too", async (project) => {
  startLog(project);
  const step = { op: "sql", up: [], down: "select * from absent" };
  project.migration("blog/0002_two", [step, createTable("extra")], first);
  await project.ok("migrate");
  await project.fails("migrate --down", /Cannot revert[^]*1\. drop table extra/);
  await project.sql("create table absent (n integer)");
  assert.match(await project.ok("migrate --down"), /^Reverted blog\/0002_two \(\d+ ms\)$/);
  assert.deepEqual(await project.applied(), ["blog/0001_log"]);
}, { only: ["mysql"] });

onEngines(
  "a data step that throws, or swallows a failed query, changes nothing",
  async (project) => {
    startLog(project);
    for (
      const ending of [
        'throw new Error("no")',
        'await model("log").query.insert({ id: 1, n: 2 }).catch(() => {})',
      ]
    ) {
      const up =
        `async up({ model }) { await model("log").query.insert({ id: 1, n: 1 }); ${ending} }`;
      project.migration("blog/0002_data", `[{ op: "run", down: null, ${up} }]`, first);
      await project.fails(
        "migrate",
        /run a data step\) failed[^]*(rolled back|No step of it took effect)/,
      );
      assert.deepEqual(await logged(project), []);
    }
  },
);

onSqlite("a step without a reverse stops the revert before it starts", async (project) => {
  startLog(project);
  project.migration("blog/0002_final", [{ ...insert(1), down: null }], first);
  project.migration("blog/0003_later", [createTable("extra")], { after: ["blog/0002_final"] });
  await project.ok("migrate");
  await project.fails("migrate -r 0001", /blog\/0002_final: its "sql" step has no reverse/);
  assert.equal((await project.applied()).length, 3);
  await project.ok("migrate -r 0001 --fake");
  assert.deepEqual(await project.applied(), ["blog/0001_log"]);
  assert.deepEqual(await project.sql("select * from extra"), []);
});

onSqlite("applyMigrations migrates the databases it is given, even in memory", async (project) => {
  startLog(project);
  const options = { apps: ["blog"], root: project.root };
  const memory = await connect({ default: "sqlite::memory:" });
  try {
    await project.connected(async (databases) => {
      assert.deepEqual(await applyMigrations(memory, options), ["default/blog/0001_log"]);
      assert.deepEqual(await pendingMigrations(memory, options), []);
      assert.deepEqual(await pendingMigrations(databases, options), ["default/blog/0001_log"]);
      assert.deepEqual(await project.sql("select * from sqlite_master"), []);
      const both = await Promise.all([1, 2].map(() => applyMigrations(databases, options)));
      assert.deepEqual(both.flat(), ["default/blog/0001_log"]);
    });
    assert.deepEqual(await applyMigrations(memory, options), []);
  } finally {
    await memory.close();
  }
});
