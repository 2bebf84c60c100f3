import { MigrationError } from "../migrations/error.ts";
import { hasFolder } from "../migrations/files/project.ts";
import { type Draft, migrationSource, writeMigration } from "../migrations/files/write.ts";
import { describe } from "../migrations/plan/describe.ts";
import { type Session, shortPath } from "./command.ts";

export function writeDrafts(
  session: Session,
  { database, drafts }: { database: string; drafts: readonly Draft[] },
): void {
  const { args, terminal } = session;
  const apps = drafts.map((draft) => {
    const app = session.apps.find(({ name }) => name === draft.app)!;
    if (hasFolder(app)) return app;
    throw new MigrationError(
      `Cannot make migrations: "${app.name}" ships in a package, and would have to ` +
        describe(draft.operations[0]!),
    );
  });
  const typesFrom = args.has("empty") ? session.typesFrom ?? "@crax/db/migrations" : undefined;
  for (const [index, draft] of drafts.entries()) {
    const source = migrationSource(draft, { message: args.get("message"), typesFrom });
    const path = writeMigration(apps[index]!, { database, id: draft.id, source });
    terminal.print(`Wrote ${shortPath(path)}`);
    for (const operation of draft.operations) terminal.print(`  ${describe(operation)}`);
  }
}
