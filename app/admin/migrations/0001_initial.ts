export default {
  format: 1,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "crax_admin_history",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        { name: "at", kind: "datetime" },
        { name: "user_id", kind: "string", length: 255 },
        { name: "user_name", kind: "string", length: 150 },
        { name: "model", kind: "string", length: 100 },
        { name: "row_key", kind: "string", length: 255 },
        { name: "row_title", kind: "string", length: 200 },
        { name: "action", kind: "string", length: 100 },
        { name: "changes", kind: "json" },
      ],
      constraints: [
        { type: "primaryKey", name: "crax_admin_history_pkey", columns: ["id"] },
        {
          type: "index",
          name: "crax_admin_history_model_row_key_idx",
          columns: ["model", "row_key"],
        },
      ],
    },
  ],
} as const;
