import assert from "node:assert/strict";
import { test } from "node:test";
import type { Migration, PackagedApp } from "@crax/db/migrations";
import initial from "./frozen/blog/migrations/default/0001_initial.ts";

test("generated files and data steps are typed with no cast", () => {
  const data = {
    format: 1,
    dependencies: ["blog/0001_initial"],
    operations: [{
      op: "run",
      async up({ model, query }) {
        for (
          const { id, title } of await query<{ id: number; title: string }>("select * from post")
        ) {
          await model("post").query.where({ id }).update({ title: title.trim() });
        }
      },
      down: null,
    }],
  } satisfies Migration;
  const app: PackagedApp = { name: "blog", models: [], migrations: { initial, data } };
  assert.equal(Object.keys(app.migrations).length, 2);

  const _wrong: Migration["operations"] = [
    // @ts-expect-error: a hand-written step states its reverse, or null
    { op: "sql", up: "select 1" },
    // @ts-expect-error: there is no such kind
    { op: "addColumn", table: "post", column: { name: "a", kind: "varchar" } },
  ];
});
