export default {
  format: 2,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "auth.user",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        {
          name: "tags",
          kind: "array",
          of: { kind: "string", length: 9, nullable: true },
          default: { value: '["a b",null]' },
        },
        { name: "boss", kind: "integer", nullable: true },
      ],
      constraints: [
        { type: "primaryKey", name: "user_pkey", columns: ["id"] },
        {
          type: "index",
          name: "user_tags_idx",
          columns: ["tags"],
          where: '"boss" is null',
          using: "gin",
        },
        { type: "index", name: "user_boss_idx", columns: ["boss"] },
        {
          type: "foreignKey",
          name: "user_boss_fkey",
          columns: ["boss"],
          references: { table: "auth.user", columns: ["id"] },
          onDelete: "set default",
          onUpdate: "no action",
        },
      ],
    },
  ],
} as const;
