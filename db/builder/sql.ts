import { type Sql, sql as kyselySql } from "kysely";

/** @internal */
export type SqlTag = Sql;

/** Kysely's template tag: SQL whose `${values}` become parameters, alone or inside a builder. */
export const sql: SqlTag = kyselySql;
