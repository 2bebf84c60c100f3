export default {
  format: 1,
  dependencies: [],
  operations: [
    {
      op: "createTable",
      table: "crax_user",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        { name: "username", kind: "string", length: 150 },
        { name: "password", kind: "string", length: 255, nullable: true },
        {
          name: "first_name",
          kind: "string",
          length: 150,
          default: { value: "" },
        },
        {
          name: "last_name",
          kind: "string",
          length: 150,
          default: { value: "" },
        },
        { name: "email", kind: "string", length: 254, nullable: true },
        { name: "is_active", kind: "boolean", default: { value: true } },
        { name: "is_staff", kind: "boolean", default: { value: false } },
        { name: "is_superuser", kind: "boolean", default: { value: false } },
        { name: "date_joined", kind: "datetime", default: { now: true } },
        { name: "last_login", kind: "datetime", nullable: true },
      ],
      constraints: [
        { type: "primaryKey", name: "crax_user_pkey", columns: ["id"] },
        {
          type: "unique",
          name: "crax_user_username_key",
          columns: ["username"],
        },
        { type: "unique", name: "crax_user_email_key", columns: ["email"] },
      ],
    },
  ],
} as const;
