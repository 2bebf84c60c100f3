import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { createTables, DatabaseError, field, model, transaction } from "@crax/db";
import { test } from "../support/slow.js";
import { signal, using } from "./each-engine.js";
import { ownServer, ownServerTest, PASSWORD } from "./own-server.js";

const Receipt = model("Receipt", {
  serial: field.integer().unique(),
  at: field.datetime().defaultNow(),
  note: field.string(5).default("a\\b"),
});

async function checkSignIn({ keys, certificate }) {
  const ping = (config) => using(config, (databases) => databases.ping());
  await ping(
    `${keys.driver}://tester:${encodeURIComponent(PASSWORD)}@127.0.0.1:${keys.port}/${keys.name}`,
  );
  await assert.rejects(
    ping({ ...keys, password: "mistaken" }),
    (error) =>
      error instanceof DatabaseError &&
      !inspect(error, { depth: 9, showHidden: true }).includes("mistaken"),
  );
  await assert.rejects(
    ping({ ...keys, options: { tls: true, timeout: 3000 } }),
    /certificate/i,
  );
  await ping({ ...keys, options: { tls: { rejectUnauthorized: false } } });
  const cipher = keys.driver === "postgres"
    ? "select cipher from pg_stat_ssl where pid = pg_backend_pid()"
    : "select variable_value as cipher from information_schema.session_status where variable_name = 'SSL_CIPHER'";
  await using({ ...keys, options: { tls: { ca: certificate } } }, async () => {
    assert.match((await Receipt.query.fetchOne(cipher)).cipher, /AES|CHACHA/);
  });
}

const urlOf = ({ driver, port, name }, query, database = name) =>
  `${driver}://tester:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/${database}?${query}`;

function isEncrypted(url) {
  const query = url.startsWith("postgres")
    ? "select cipher from pg_stat_ssl where pid = pg_backend_pid()"
    : "select variable_value as cipher from information_schema.session_status where variable_name = 'SSL_CIPHER'";
  return using(url, async () => Boolean((await Receipt.query.fetchOne(query)).cipher));
}

const checkUrls = {
  async postgres({ keys, folder }) {
    const trusted = `${folder}/cert.pem`;
    const cases = [
      [urlOf(keys, ""), false],
      [urlOf(keys, "", "template1"), true],
      [urlOf(keys, "channel_binding=require"), true],
      [urlOf(keys, `sslmode=verify-full&sslrootcert=${trusted}`), true],
      [urlOf(keys, `sslaccept=strict&sslcert=${trusted}`), true],
      [`postgres://tester@/postgres?host=${folder}&port=${keys.port}&sslmode=require`, false],
      [`postgres://tester@${encodeURIComponent(folder)}:${keys.port}/postgres`, false],
      [urlOf(keys, "sslmode=require").replace("@", `@localhost:${keys.port},`), true],
    ];
    for (const [url, expected] of cases) assert.equal(await isEncrypted(url), expected, url);
    await assert.rejects(isEncrypted(urlOf(keys, "sslmode=disable", "template1")), /pg_hba/);
    await assert.rejects(isEncrypted(urlOf(keys, "sslaccept=strict")), /certificate/i);
  },
  async mysql({ keys, folder }) {
    const cases = [
      [urlOf(keys, ""), true],
      [urlOf(keys, "ssl-mode=DISABLED"), false],
      [urlOf(keys, "ssl-mode=REQUIRED"), true],
      [urlOf(keys, `ssl-mode=VERIFY_CA&ssl-ca=${folder}/cert.pem`), true],
      [urlOf(keys, `socket=${folder}/socket`), false],
    ];
    for (const [url, expected] of cases) assert.equal(await isEncrypted(url), expected, url);
    for (const query of ["sslaccept=strict", "ssl-mode=VERIFY_CA"]) {
      await assert.rejects(isEncrypted(urlOf(keys, query)), /certificate/i);
    }
  },
};

async function checkUnusualDefaults() {
  await Receipt.query.execute("insert into receipt (serial) values (-1)");
  const { at, note } = await Receipt.query.first();
  assert.ok(Math.abs(at - Date.now()) < 60_000);
  assert.equal(note, "a\\b");
  await assert.rejects(
    Receipt.query.execute("update receipt set note = 'too long'"),
    { name: "FieldValueError" },
  );
}

async function checkRestart(server) {
  const acknowledged = [];
  const deadline = Date.now() + 90_000;
  let [serial, failures, isDone] = [0, 0, false];
  const until = async (holds) => {
    while (!holds()) {
      assert.ok(Date.now() < deadline, "the pool made no progress");
      await sleep(10);
    }
  };
  const writers = [false, false, true, true].map(async (inTransaction) => {
    while (!isDone) {
      const insert = () => Receipt.query.insert({ serial: ++serial });
      try {
        acknowledged.push(
          (await (inTransaction ? transaction(insert) : insert())).serial,
        );
      } catch (error) {
        assert.ok(error instanceof DatabaseError, error);
        failures++;
        await sleep(20);
      }
    }
  });
  const [begun, restarted] = [signal(), signal()];
  const interrupted = transaction(async () => {
    await Receipt.query.insert({ serial: -2 });
    begun.fire();
    await restarted.fired;
  });
  try {
    await begun.fired;
    await until(() => acknowledged.length > 50);
    await server.crash();
    await until(() => failures > 0);
    await server.start();
    restarted.fire();
    await assert.rejects(interrupted, DatabaseError);
    const before = acknowledged.length;
    await until(() => acknowledged.length > before + 50);
  } finally {
    isDone = true;
    restarted.fire();
    await Promise.all(writers);
  }
  const stored = new Set(await Receipt.query.pluck("serial"));
  assert.deepEqual(acknowledged.filter((each) => !stored.has(each)), []);
  assert.equal(stored.has(-2), false);

  // Every connection of the pool can be had again, all at once.
  let open = 0;
  await Promise.all(
    Array.from(
      { length: 6 },
      () => transaction(() => (open++, until(() => open === 6))),
    ),
  );
}

for (const engine of ["postgres", "mysql"]) {
  test(
    `a ${engine} pool signs in, encrypts, and loses no committed write in a crash`,
    ownServerTest(engine),
    async () => {
      const server = await ownServer(engine);
      try {
        await checkSignIn(server);
        await checkUrls[engine](server);
        await using(
          { ...server.keys, options: { maxSize: 6, timeout: 3000 } },
          async () => {
            await createTables([Receipt]);
            await checkUnusualDefaults();
            await checkRestart(server);
          },
        );
      } finally {
        await server.remove();
      }
    },
  );
}
