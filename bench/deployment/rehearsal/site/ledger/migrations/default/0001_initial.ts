export default {
  format: 1,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "entry",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        { name: "token", kind: "uuid" },
      ],
      constraints: [
        { type: "primaryKey", name: "entry_pkey", columns: ["id"] },
      ],
    },
  ],
} as const;
