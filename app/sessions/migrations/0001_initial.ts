export default {
  format: 1,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "crax_session",
      columns: [
        { name: "id", kind: "string", length: 43 },
        { name: "record", kind: "text" },
        { name: "expires", kind: "datetime" },
      ],
      constraints: [
        { type: "primaryKey", name: "crax_session_pkey", columns: ["id"] },
        {
          type: "index",
          name: "crax_session_expires_idx",
          columns: ["expires"],
        },
      ],
    },
  ],
} as const;
