import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { connect, createUser, rateLimit, User } from "@crax/crax";
import { engines, throwawayDatabase } from "../support/databases.js";
import { scriptCommand } from "../support/runtime.js";
import { checkout, cost, databases, run, siteWith, withClient, withFolder } from "./support.js";

const app = siteWith({ databases, auth: { cost } });
const names = async () => (await User.query.all()).map(({ id, username }) => `${id} ${username}`);

async function withDatabase(engine, use) {
  const { url, drop } = await throwawayDatabase(engine);
  try {
    await use({ databases: { default: url } });
  } finally {
    await drop();
  }
}

async function execute({ databases }, statements) {
  const connected = await connect(databases);
  try {
    for (const statement of statements) await User.query.execute(statement);
  } finally {
    await connected.close();
  }
}

const BY_HAND = {
  sqlite: [],
  postgres: [
    "create type mood as enum ('calm')",
    "create domain short as varchar(3)",
    "create schema reports",
    "create table reports.totals (id serial, n int generated always as identity)",
    "create function one() returns int language sql return 1",
  ],
  mysql: ["create function one() returns int deterministic return 1"],
};

for (const { engine, options } of engines) {
  test(
    `${engine}: each client starts with an empty database`,
    options,
    () =>
      withDatabase(engine, async (own) => {
        await execute(own, ["create view given as select 1 as n"]);
        for (const _ of [1, 2]) {
          await withClient(app, async () => {
            await createUser(User, { username: "reader" });
            assert.deepEqual(await names(), ["1 reader"]);
            const more = [
              "create table pet (owner integer, foreign key (owner) references crax_user (id))",
              "insert into pet values (1)",
              "create view owners as select owner from pet",
            ];
            for (const statement of [...more, ...BY_HAND[engine]]) {
              await User.query.execute(statement);
            }
            assert.equal((await User.query.fetchAll("select n from given")).length, 1);
          }, own);
        }
      }),
  );

  test(
    `${engine}: a database that came with tables is not emptied`,
    options,
    () =>
      withDatabase(engine, async (own) => {
        await execute(own, ["create table seed (n integer)", "insert into seed values (1)"]);
        const { warn } = console;
        const warnings = [];
        console.warn = (line) => warnings.push(line);
        try {
          for (const _ of [1, 2]) {
            const rows = await withClient(
              app,
              () => User.query.fetchAll("select n from seed"),
              own,
            );
            assert.equal(rows.length, 1);
          }
        } finally {
          console.warn = warn;
        }
        assert.match(warnings[0], /"default" keeps its rows/);
      }),
  );

  if (engine === "sqlite" || engine === "mysql" && !process.env.CRAX_TEST_SLOW) continue;

  test(
    `${engine}: test files that run side by side take turns`,
    options,
    () =>
      withDatabase(engine, async (own) => {
        const command = scriptCommand("tests/app/take-turns.js", own.databases.default);
        const results = await Promise.all([1, 2].map(() => run(command, { cwd: checkout })));
        for (const { output, errors } of results) assert.equal(output.trim(), "1", errors);
      }),
  );
}

test("the configured database is refused however its address is written", () =>
  withFolder({}, async (root) => {
    const real = { default: "file:real.sqlite", other: "postgres://127.0.0.1/shop" };
    const site = siteWith({ root, databases: real });
    const spellings = [
      "sqlite:real.sqlite?mode=rwc",
      "file:./real.sqlite",
      "postgres://localhost/postgres?dbname=shop",
    ];
    for (const url of spellings) {
      const options = { databases: { default: url } };
      await assert.rejects(withClient(site, assert.fail, options), /settings name/, url);
    }
  }));

test("a rate limit holds within a client, and starts anew with the next", async () => {
  const limited = siteWith({}).use(rateLimit({ limit: 1, window: 60_000 }));
  for (const _ of [1, 2]) {
    await withClient(limited, async (client) => {
      assert.equal((await client.get("/")).status, 200);
      assert.equal((await client.visitor().get("/")).status, 429);
    });
  }
});
