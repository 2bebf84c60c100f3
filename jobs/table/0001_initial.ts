export default {
  format: 1,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "crax_job",
      columns: [
        { name: "id", kind: "uuid" },
        { name: "format", kind: "integer" },
        { name: "name", kind: "string", length: 100 },
        { name: "queue", kind: "string", length: 100 },
        {
          name: "state",
          kind: "enum",
          values: ["scheduled", "ready", "relayed", "running", "done", "failed", "cancelled"],
        },
        { name: "priority", kind: "integer" },
        { name: "input", kind: "text" },
        { name: "context", kind: "text", nullable: true },
        { name: "unique_key", kind: "string", length: 64, nullable: true },
        { name: "attempts", kind: "integer" },
        { name: "max_attempts", kind: "integer" },
        { name: "worker", kind: "string", length: 100, nullable: true },
        { name: "error", kind: "text", nullable: true },
        { name: "created_at", kind: "datetime" },
        { name: "run_at", kind: "datetime" },
        { name: "expires_at", kind: "datetime", nullable: true },
        { name: "finished_at", kind: "datetime", nullable: true },
      ],
      constraints: [
        { type: "primaryKey", name: "crax_job_pkey", columns: ["id"] },
        { type: "unique", name: "crax_job_unique_key_key", columns: ["unique_key"] },
        { type: "index", name: "crax_job_expires_at_idx", columns: ["expires_at"] },
        {
          type: "index",
          name: "crax_job_next_idx",
          columns: ["state", "queue", "priority", "run_at", "id"],
        },
      ],
    },
    {
      op: "createTable",
      table: "crax_job_schedule",
      columns: [
        { name: "name", kind: "string", length: 100 },
        { name: "rule", kind: "text" },
        { name: "checked_at", kind: "datetime" },
      ],
      constraints: [{ type: "primaryKey", name: "crax_job_schedule_pkey", columns: ["name"] }],
    },
  ],
} as const;
