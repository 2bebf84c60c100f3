import assert from "node:assert/strict";
import { it } from "node:test";
import {
  CheckViolationError,
  createTables,
  field,
  ForeignKeyViolationError,
  model,
  NotNullViolationError,
  transaction,
  UniqueViolationError,
} from "@crax/db";
import { eachEngine } from "./each-engine.js";

const Team = model("Team", { slug: field.string(10).primaryKey() });
const Member = model("Member", {
  email: field.string(60).unique(),
  team: field.foreignKey(Team),
  seat: field.integer(),
  role: field.enum(["reader", "editor"]).default("reader"),
}, { unique: [["team", "seat"]], checks: { seat_positive: '"seat" > 0' } });
const Badge = model(
  "Badge",
  { team: field.string(10), seat: field.integer() },
  {
    foreignKeys: [{
      columns: ["team", "seat"],
      references: () => Member,
      to: ["team", "seat"],
    }],
  },
);

eachEngine("errors", [Team, Member, Badge], ({ engine }) => {
  const member = { email: "reader@example.com", team: "a", seat: 1 };
  async function violates(work, type, details) {
    const error = await work.then(
      () => assert.fail("the write succeeded"),
      (thrown) => thrown,
    );
    assert.equal(error.constructor, type, error.message);
    for (const [key, value] of Object.entries(details)) {
      assert.deepEqual(error[key], value, key);
    }
  }

  it("names the fields of a unique violation", async () => {
    await Team.query.insert({ slug: "a" });
    await Member.query.insert(member);
    await violates(
      Member.query.insert({ ...member, seat: 2 }),
      UniqueViolationError,
      { table: "member", constraint: "member_email_key", fields: ["email"] },
    );
    await violates(
      Member.query.insert({ ...member, email: "x" }),
      UniqueViolationError,
      { fields: ["team", "seat"] },
    );
    await violates(Team.query.insert({ slug: "a" }), UniqueViolationError, {
      constraint: "team_pkey",
      fields: ["slug"],
    });
    await Team.query.insert({ slug: "A" });
  });

  it("reports foreign key violations from either side", async () => {
    const fields = (...names) => ({ fields: engine === "sqlite" ? [] : names });
    await violates(
      Member.query.insert({ email: "x", team: "none", seat: 1 }),
      ForeignKeyViolationError,
      fields("team"),
    );
    await violates(
      Team.query.where({ slug: "a" }).delete(),
      ForeignKeyViolationError,
      fields("team"),
    );
    await Badge.query.insert({ team: "a", seat: 1 });
    await violates(
      Badge.query.insert({ team: "a", seat: 2 }),
      ForeignKeyViolationError,
      fields("team", "seat"),
    );
  });

  it("reports missing values and failed checks", async () => {
    await violates(
      Member.query.insert({ team: "a", seat: 3 }),
      NotNullViolationError,
      { fields: ["email"] },
    );
    for (
      const statement of [
        "update member set email = null",
        "insert into member (team, seat) values ('a', 3)",
      ]
    ) {
      await violates(Member.query.execute(statement), NotNullViolationError, {
        table: "member",
        fields: ["email"],
      });
    }
    await violates(
      Member.query.insert({ email: "x", team: "a", seat: 0 }),
      CheckViolationError,
      { table: "member", constraint: "member_seat_positive_check" },
    );
    await violates(
      Member.query.execute("update member set role = 'EDITOR'"),
      CheckViolationError,
      { fields: ["role"] },
    );
  });

  it("leaves existing tables alone, and keeps reading after a column is added", async () => {
    await createTables([Team, Member]);
    const read = () =>
      transaction(() =>
        Team.query.fetchOne("select * from team where slug = :slug", {
          slug: "a",
        })
      );
    assert.deepEqual(await read(), { slug: "a" });
    await Team.query.execute("alter table team add column extra integer");
    assert.deepEqual(await read(), { slug: "a", extra: null });
    assert.deepEqual(await Team.query.get("a"), { slug: "a" });
  });
});
