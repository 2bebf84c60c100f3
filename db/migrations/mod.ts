/**
 * Applies migrations from a program, runs the database commands, and types migration files.
 *
 * @module
 */

export type { MigrationConfig } from "../commands/command.ts";
export {
  type DatabaseCommandOptions,
  databaseCommands,
  runDatabaseCommand,
} from "../commands/run.ts";
export type { MigrationTerminal } from "../commands/terminal.ts";
export { MigrationError } from "./error.ts";
export type { PackagedApp } from "./files/project.ts";
export type {
  Migration,
  MigrationConstraint,
  MigrationContext,
  MigrationOperation,
  MigrationSql,
} from "./format.ts";
export { applyMigrations, type ApplyMigrationsOptions, pendingMigrations } from "./run/apply.ts";
