// changes
export default {
  format: 2,
  dependencies: ["shop/0001_initial"],
  operations: [
    { op: "releaseTable", table: "shop" },
    {
      op: "alterColumn",
      table: "sale",
      column: {
        name: "state",
        kind: "enum",
        values: ["open", "paid"],
        native: { postgres: "sale_state", mysql: "enum('open','paid')" },
        default: { value: "open" },
      },
    },
    {
      op: "alterColumn",
      table: "sale",
      column: { name: "qty", kind: "bigint", defaultSql: "1 + 1" },
    },
  ],
} as const;
