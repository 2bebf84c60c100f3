export default {
  format: 1,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "crax_group",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        { name: "name", kind: "string", length: 150 },
      ],
      constraints: [
        { type: "primaryKey", name: "crax_group_pkey", columns: ["id"] },
        { type: "unique", name: "crax_group_name_key", columns: ["name"] },
      ],
    },
    {
      op: "createTable",
      table: "crax_group_permission",
      columns: [
        { name: "group_id", kind: "integer" },
        { name: "permission", kind: "string", length: 200 },
      ],
      constraints: [
        {
          type: "primaryKey",
          name: "crax_group_permission_pkey",
          columns: ["group_id", "permission"],
        },
        {
          type: "foreignKey",
          name: "crax_group_permission_group_id_fkey",
          columns: ["group_id"],
          references: { table: "crax_group", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
      ],
    },
    {
      op: "createTable",
      table: "crax_user_group",
      columns: [
        { name: "user_id", kind: "string", length: 255 },
        { name: "user_joined", kind: "datetime" },
        { name: "group_id", kind: "integer" },
      ],
      constraints: [
        {
          type: "primaryKey",
          name: "crax_user_group_pkey",
          columns: ["user_id", "user_joined", "group_id"],
        },
        { type: "index", name: "crax_user_group_group_id_idx", columns: ["group_id"] },
        {
          type: "foreignKey",
          name: "crax_user_group_group_id_fkey",
          columns: ["group_id"],
          references: { table: "crax_group", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
      ],
    },
    {
      op: "createTable",
      table: "crax_user_permission",
      columns: [
        { name: "user_id", kind: "string", length: 255 },
        { name: "user_joined", kind: "datetime" },
        { name: "permission", kind: "string", length: 200 },
      ],
      constraints: [
        {
          type: "primaryKey",
          name: "crax_user_permission_pkey",
          columns: ["user_id", "user_joined", "permission"],
        },
      ],
    },
  ],
} as const;
