import assert from "node:assert/strict";
import { createHook } from "node:async_hooks";
import { test } from "node:test";
import {
  checkCredentials,
  hashPassword,
  passwordNeedsRehash,
  verifyPassword,
} from "@crax/security";
import { runtime } from "../support/runtime.js";
import { cost, sampleUsers } from "./visitor.js";

const stronger = { cost: { ...cost, N: cost.N * 2 } };
const reader = { login: "reader", password: "correct" };

test("a default hash has OWASP's cost and leaves the event loop free", async () => {
  let turns = 0;
  const timer = setInterval(() => turns++, 1);
  const hash = await hashPassword("correct").finally(() => clearInterval(timer));
  assert.match(hash, /^\$scrypt\$v=1\$ln=15,r=8,p=3\$/);
  assert.ok(turns > 1);
  assert.equal(passwordNeedsRehash(hash), false);
});

test("each hash has its own salt, and verifies only its password", async () => {
  const hashes = await Promise.all(
    Array.from({ length: 12 }, () => hashPassword("caf\u00e9", { cost })),
  );
  assert.equal(new Set(hashes).size, 12);
  assert.equal(await verifyPassword("cafe\u0301", hashes[0]), true);
  for (const wrong of ["cafe", "", null, ["caf\u00e9"]]) {
    assert.equal(await verifyPassword(wrong, hashes[0], { cost }), false);
  }
});

test("a long password counts to its last character", async () => {
  const hash = await hashPassword("x".repeat(500) + "a", { cost });
  assert.equal(await verifyPassword("x".repeat(500) + "b", hash, { cost }), false);
});

test("missing, damaged and ruinously costly hashes match nothing", async () => {
  const hash = await hashPassword("correct", { cost });
  const emptyKey = hash.slice(0, hash.lastIndexOf("$") + 1);
  for (
    const stored of [
      null,
      "",
      "correct",
      emptyKey,
      hash.replace("v=1", "v=2"),
      hash.replace("ln=8", "ln=40"),
      hash.replace("r=8", "r=0"),
    ]
  ) {
    assert.equal(await verifyPassword("correct", stored, { cost }), false, stored);
    assert.equal(passwordNeedsRehash(stored, { cost }), true);
  }
  await assert.rejects(hashPassword(""), /empty/);
  await assert.rejects(hashPassword("a", { cost: { ...cost, N: 1000 } }), /power of two/);
});

test("unknown, inactive, passwordless and malformed all give null", async () => {
  const users = await sampleUsers();
  users.rows.push({ ...users.rows[0], id: 3, name: "inactive", is_active: false }, {
    id: 4,
    name: "external",
    password: null,
  });
  assert.equal((await checkCredentials(users, reader, { cost })).id, 1);
  const attempts = [
    { password: "wrong" },
    { password: null },
    ...["nobody", "inactive", "external", "reader\0", ["reader"]].map((login) => ({ login })),
  ];
  for (const change of attempts) {
    assert.equal(await checkCredentials(users, { ...reader, ...change }, { cost }), null);
  }
});

// Only Node reports its thread pool's jobs.
if (runtime === "node") {
  test("an unknown user costs one scrypt run, as a wrong password does", async () => {
    const users = await sampleUsers();
    async function runs(credentials, options = { cost }) {
      let count = 0;
      const hook = createHook({ init: (_id, type) => void (count += type === "SCRYPTREQUEST") })
        .enable();
      await checkCredentials(users, credentials, options).finally(() => hook.disable());
      return count;
    }
    assert.equal(await runs({ ...reader, password: "wrong" }), 1);
    assert.equal(await runs({ ...reader, login: "nobody" }), 1);
    assert.equal(
      await runs({ ...reader, password: "wrong" }, stronger),
      2,
      "an old hash is topped up",
    );
  });
}

test("a weak hash is upgraded by the right password only, and never downgraded", async () => {
  const users = await sampleUsers();
  await checkCredentials(users, { ...reader, password: "wrong" }, stronger);
  assert.match(users.rows[0].password, /ln=8/);
  const both = await Promise.all([1, 2].map(() => checkCredentials(users, reader, stronger)));
  assert.match(users.rows[0].password, /ln=9/);
  for (const user of both) assert.equal(user.password, users.rows[0].password);
  assert.ok(await checkCredentials(users, reader, { cost }));
  assert.match(users.rows[0].password, /ln=9/);
});

test("a password change during an upgrade wins", async () => {
  const users = await sampleUsers();
  const changed = await hashPassword("changed", stronger);
  const attempt = checkCredentials(users, reader, stronger);
  users.rows[0].password = changed;
  assert.equal(await attempt, null);
  assert.equal(users.rows[0].password, changed);
});
