import assert from "node:assert/strict";
import { test } from "node:test";
import { field, type InsertOf, model, type RowOf } from "@crax/db";

type Same<A, B> = [A] extends [B] ? [B] extends [A] ? true : false : false;

test("what a model says about its columns leaves its types inferred", () => {
  const User = model("User", {
    id: field.uuid().primaryKey().defaultSql("gen_random_uuid()"),
    roles: field.array(field.enum(["a", "b"]).nullable()).column("role_list"),
    host: field.other({ postgres: "inet" }),
    size: field.decimal().generated('length("host"::text)'),
  }, { schema: "auth" });
  const Log = model("Log", { at: field.time() }, { primaryKey: false, managed: false });

  type Given = { id?: string; roles: ("a" | "b" | null)[]; host: string; size?: string };
  true satisfies Same<InsertOf<typeof User>, Given>;
  true satisfies Same<RowOf<typeof Log>, { at: string }>;
  assert.equal(User.tableName satisfies "auth.user", "auth.user");
  // @ts-expect-error An index takes the names of fields.
  model("Log", { at: field.time().column("hour") }, { indexes: [{ columns: ["hour"] }] });
});
