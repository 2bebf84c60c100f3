export default {
  format: 1,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "writer",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        { name: "name", kind: "string", length: 20 },
        { name: "age", kind: "integer", nullable: true },
      ],
      constraints: [
        { type: "primaryKey", name: "writer_pkey", columns: ["id"] },
        { type: "unique", name: "writer_name_key", columns: ["name"] },
        { type: "check", name: "writer_age_check", sql: '"age" > 0' },
      ],
    },
    {
      op: "createTable",
      table: "draft",
      columns: [{ name: "id", kind: "uuid" }],
      constraints: [{ type: "primaryKey", name: "draft_pkey", columns: ["id"] }],
    },
    { op: "sql", up: "insert into writer (name) values ('editor')", down: [] },
  ],
} as const;
