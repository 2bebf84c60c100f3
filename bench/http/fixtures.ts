import { Buffer } from "node:buffer";
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** 100 KB that no runtime can compress. */
export const FILE_BYTES = Buffer.concat(
  Array.from({ length: 3125 }, (_, index) => createHash("sha256").update(`${index}`).digest()),
);

export const ARTICLES = Array.from({ length: 1000 }, (_, index) => ({
  id: index + 1,
  author: index % 25,
  title: `Fish & <Chips>, part ${index + 1}`,
  views: index * 7,
}));

export function writePublicFolder(folder: string): void {
  mkdirSync(join(folder, "static"), { recursive: true });
  const file = join(folder, "static", "file.bin");
  writeFileSync(file, FILE_BYTES);
  // As old as a deployed file: a cache may distrust one that has only just been written.
  const yesterday = new Date(Date.now() - 86_400_000);
  utimesSync(file, yesterday, yesterday);
}

/** Creates a throwaway database that holds the articles. */
export async function createDatabase(
  serverUrl: string,
): Promise<{ url: string; drop(): Promise<void> }> {
  const { connect, createTables } = await import("@crax/db");
  const { Article } = await import("./article.ts");
  const name = `crax_bench_${randomUUID().replaceAll("-", "")}`;
  const url = Object.assign(new URL(serverUrl), { pathname: `/${name}` }).href;

  async function connected(address: string, work: () => Promise<unknown>): Promise<void> {
    const databases = await connect({ default: address });
    await work().finally(() => databases.close());
  }

  const administer = (sql: string) => connected(serverUrl, () => Article.query.execute(sql));
  const drop = () => administer(`drop database ${name} with (force)`);
  await administer(`create database ${name}`);
  try {
    await connected(url, async () => {
      await createTables([Article]);
      await Article.query.bulkInsert(ARTICLES);
      await Article.query.execute("analyze article");
    });
  } catch (error) {
    await drop();
    throw error;
  }
  return { url, drop };
}
