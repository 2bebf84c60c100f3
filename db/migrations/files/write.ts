import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { MigrationOperation } from "../format.ts";
import { describe } from "../plan/describe.ts";
import { printBlock } from "./print.ts";
import { type FolderApp, migrationsFolder } from "./project.ts";
import { formatFor } from "./validate.ts";

/** A migration that has no file yet. */
export interface Draft {
  app: string;
  id: string;
  dependencies: string[];
  operations: MigrationOperation[];
}

function slug(text: string): string {
  return text.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "").replace(/[^a-z0-9]+/g, "_")
    .slice(0, 48).replace(/^_|_$/g, "");
}

/** The next number, then the message or else a word on what the migration does. */
export function nextId(
  existing: readonly string[],
  { message, operations }: { message?: string; operations: readonly MigrationOperation[] },
): string {
  const number = existing.reduce((max, id) => Math.max(max, parseInt(id) || 0), 0) + 1;
  const main = operations.find(({ op }) => !op.endsWith("Constraint")) ?? operations[0];
  const summary = existing.length === 0 ? "initial" : main ? describe(main) : "custom";
  return `${String(number).padStart(4, "0")}_${slug(message ?? "") || slug(summary)}`;
}

export function migrationSource(
  { dependencies, operations }: Draft,
  { message, typesFrom }: { message?: string; typesFrom?: string },
): string {
  const body = printBlock({ format: formatFor(operations), dependencies, operations });
  const comment = message?.trim() ? `// ${message.trim().replace(/\s+/g, " ")}\n` : "";
  if (!typesFrom) return `${comment}export default ${body} as const;\n`;
  return `import type { Migration } from "${typesFrom}";\n\n` +
    `${comment}export default ${body} satisfies Migration;\n`;
}

export function writeMigration(
  app: FolderApp,
  { database, id, source }: { database: string; id: string; source: string },
): string {
  const folder = migrationsFolder(app, database);
  mkdirSync(folder, { recursive: true });
  const path = join(folder, `${id}.ts`);
  writeFileSync(path, source, { flag: "wx" });
  return path;
}
