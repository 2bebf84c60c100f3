/**
 * The whole framework: the `Crax` application, the `User` model, and every package's exports.
 *
 * @module
 */
export * from "@crax/context";
export * from "@crax/db";
export type {
  Migration,
  MigrationConstraint,
  MigrationContext,
  MigrationOperation,
  MigrationSql,
  PackagedApp,
} from "@crax/db/migrations";
export * from "@crax/endpoints";
export * from "@crax/jobs";
export * from "@crax/admin";
export * from "@crax/mail";
export * from "@crax/responses";
export * from "@crax/routing";
export * from "@crax/security";
export * from "@crax/server";
export * from "@crax/views";
export * from "./app/mod.ts";
