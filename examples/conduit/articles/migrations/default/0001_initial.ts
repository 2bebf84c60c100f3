export default {
  format: 1,
  dependencies: ["accounts/0001_initial"],
  operations: [
    {
      op: "createTable",
      table: "article",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        { name: "author_id", kind: "integer" },
        { name: "body", kind: "text" },
        { name: "created_at", kind: "datetime", default: { now: true } },
        { name: "slug", kind: "string", length: 100 },
        { name: "title", kind: "string", length: 150 },
        { name: "description", kind: "string", length: 300 },
        { name: "updated_at", kind: "datetime", default: { now: true } },
      ],
      constraints: [
        { type: "primaryKey", name: "article_pkey", columns: ["id"] },
        { type: "unique", name: "article_slug_key", columns: ["slug"] },
        {
          type: "index",
          name: "article_author_id_idx",
          columns: ["author_id"],
        },
        {
          type: "foreignKey",
          name: "article_author_id_fkey",
          columns: ["author_id"],
          references: { table: "account", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
      ],
    },
    {
      op: "createTable",
      table: "comment",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        { name: "author_id", kind: "integer" },
        { name: "body", kind: "text" },
        { name: "created_at", kind: "datetime", default: { now: true } },
        { name: "article_id", kind: "integer" },
      ],
      constraints: [
        { type: "primaryKey", name: "comment_pkey", columns: ["id"] },
        {
          type: "index",
          name: "comment_author_id_idx",
          columns: ["author_id"],
        },
        {
          type: "index",
          name: "comment_article_id_idx",
          columns: ["article_id"],
        },
        {
          type: "foreignKey",
          name: "comment_author_id_fkey",
          columns: ["author_id"],
          references: { table: "account", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
        {
          type: "foreignKey",
          name: "comment_article_id_fkey",
          columns: ["article_id"],
          references: { table: "article", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
      ],
    },
    {
      op: "createTable",
      table: "favorite",
      columns: [
        { name: "account_id", kind: "integer" },
        { name: "article_id", kind: "integer" },
      ],
      constraints: [
        {
          type: "primaryKey",
          name: "favorite_pkey",
          columns: ["account_id", "article_id"],
        },
        {
          type: "index",
          name: "favorite_article_id_idx",
          columns: ["article_id"],
        },
        {
          type: "foreignKey",
          name: "favorite_account_id_fkey",
          columns: ["account_id"],
          references: { table: "account", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
        {
          type: "foreignKey",
          name: "favorite_article_id_fkey",
          columns: ["article_id"],
          references: { table: "article", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
      ],
    },
    {
      op: "createTable",
      table: "tag",
      columns: [
        { name: "article_id", kind: "integer" },
        { name: "name", kind: "string", length: 30 },
      ],
      constraints: [
        {
          type: "primaryKey",
          name: "tag_pkey",
          columns: ["article_id", "name"],
        },
        { type: "index", name: "tag_name_idx", columns: ["name"] },
        {
          type: "foreignKey",
          name: "tag_article_id_fkey",
          columns: ["article_id"],
          references: { table: "article", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
      ],
    },
  ],
} as const;
