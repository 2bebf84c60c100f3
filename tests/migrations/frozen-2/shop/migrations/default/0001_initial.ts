export default {
  format: 2,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "shop",
      columns: [
        {
          name: "code",
          kind: "string",
          length: 4,
          native: { sqlite: "NCHAR(4)", postgres: "char(4)", mysql: "char(4)" },
          collation: {
            sqlite: "nocase",
            postgres: "default",
            mysql: "latin1_bin",
          },
        },
      ],
      constraints: [
        { type: "primaryKey", name: "shop_pkey", columns: ["code"] },
      ],
    },
    {
      op: "createTable",
      table: "sale",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        {
          name: "shop",
          kind: "string",
          length: 4,
          native: { sqlite: "NCHAR(4)", postgres: "char(4)", mysql: "char(4)" },
          collation: {
            sqlite: "nocase",
            postgres: "default",
            mysql: "latin1_bin",
          },
          nullable: true,
        },
        {
          name: "state",
          kind: "enum",
          values: ["open"],
          native: { postgres: "sale_state", mysql: "enum('open')" },
          default: { value: "open" },
        },
        { name: "qty", kind: "integer", defaultSql: "1 + 1" },
        {
          name: "twice",
          kind: "integer",
          nullable: true,
          generated: { sql: '"id_copy" * 2', stored: true },
        },
        { name: "id_copy", kind: "integer", default: { value: 4 } },
        { name: "rate", kind: "decimal", nullable: true },
        { name: "at", kind: "time", default: { value: "09:30:00" } },
        {
          name: "changed",
          kind: "datetime",
          storedAs: "milliseconds",
          updateNow: true,
          default: { now: true },
        },
        {
          name: "host",
          kind: "other",
          native: { sqlite: "text", postgres: "inet", mysql: "varbinary(16)" },
          nullable: true,
        },
      ],
      constraints: [
        { type: "primaryKey", name: "sale_pkey", columns: ["id"] },
        {
          type: "index",
          name: "sale_once",
          columns: [],
          unique: true,
          expression: '"qty", "at"',
        },
        { type: "index", name: "sale_shop_idx", columns: ["shop"] },
        {
          type: "foreignKey",
          name: "sale_shop_fkey",
          columns: ["shop"],
          references: { table: "shop", columns: ["code"] },
          onDelete: "no action",
          onUpdate: "no action",
          deferrable: "deferred",
        },
      ],
    },
  ],
} as const;
