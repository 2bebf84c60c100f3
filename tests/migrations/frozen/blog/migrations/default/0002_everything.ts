import type { Migration } from "@crax/db/migrations";

export default {
  format: 1,
  dependencies: ["blog/0001_initial"],
  operations: [
    { op: "dropConstraint", table: "writer", name: "writer_age_check" },
    { op: "dropColumn", table: "writer", name: "age" },
    { op: "renameTable", table: "writer", to: "author" },
    { op: "renameConstraint", table: "author", name: "writer_pkey", to: "author_pkey" },
    { op: "renameColumn", table: "author", name: "name", to: "handle" },
    { op: "alterColumn", table: "author", column: { name: "handle", kind: "string", length: 40 } },
    {
      op: "addColumn",
      table: "author",
      column: { name: "role", kind: "enum", values: ["reader", "staff"] },
      fill: { value: "staff" },
    },
    {
      op: "sql",
      up: "alter table author add mentor_id integer",
      down: "alter table author drop column mentor_id",
      state: [{
        op: "addColumn",
        table: "author",
        column: { name: "mentor_id", kind: "integer", nullable: true },
      }],
    },
    {
      op: "addConstraint",
      table: "author",
      constraint: { type: "index", name: "author_mentor_id_idx", columns: ["mentor_id"] },
    },
    {
      op: "addConstraint",
      table: "author",
      constraint: {
        type: "foreignKey",
        name: "author_mentor_id_fkey",
        columns: ["mentor_id"],
        references: { table: "author", columns: ["id"] },
        onDelete: "set null",
        onUpdate: "no action",
      },
    },
    { op: "run", up: ({ query }) => query("update author set mentor_id = id"), down() {} },
    { op: "moveTable", table: "draft", to: "blog" },
    { op: "dropTable", table: "draft" },
  ],
} satisfies Migration;
