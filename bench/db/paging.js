// Times page 1 and page 10,000 of a list on each engine, by cursor and by offset.
// node bench/db/paging.js
import { connect, createTables, field, model } from "@crax/db";
import { engines, throwawayDatabase } from "../../tests/support/databases.js";

const [LIMIT, PAGE, ROUNDS] = [20, 10_000, 15];
const SKIPPED = LIMIT * (PAGE - 1);
const Entry = model("Entry", {
  created: field.datetime(),
  rank: field.integer().nullable(),
}, { indexes: [["created", "id"], ["rank", "id"]] });

// Each time is shared by 50,000 rows, and each rank by a quarter of them all.
function* entries() {
  for (let at = 0; at < SKIPPED + 5 * LIMIT; at++) {
    yield { created: new Date(1e12 + Math.floor(at / 50_000)), rank: at % 4 || null };
  }
}

async function cursorOfPage(query) {
  let cursor;
  for (let left = SKIPPED; left > 0; left -= 50_000) {
    cursor = (await query.cursorPage({ limit: Math.min(left, 50_000), cursor })).next;
  }
  return cursor;
}

/** The median milliseconds of each read, over interleaved rounds. */
async function medians(reads) {
  const times = Object.keys(reads).map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [at, read] of Object.values(reads).entries()) {
      const start = performance.now();
      await read();
      times[at].push(performance.now() - start);
    }
  }
  return Object.fromEntries(
    Object.keys(reads).map((
      name,
      at,
    ) => [name, +times[at].sort((a, b) => a - b)[ROUNDS >> 1].toFixed(2)]),
  );
}

const results = {};
for (const { engine } of engines.filter(({ options }) => !options.skip)) {
  const database = await throwawayDatabase(engine);
  const databases = await connect({ default: database.url });
  try {
    await createTables([Entry]);
    await Entry.query.bulkInsert(entries());
    await Entry.query.execute(engine === "mysql" ? "analyze table entry" : "analyze entry");
    for (const order of ["-created", "rank", "-rank"]) {
      const query = Entry.query.orderBy(order);
      const cursor = await cursorOfPage(query);
      const byCursor = () => query.cursorPage({ limit: LIMIT, cursor });
      const byOffset = () => query.offset(SKIPPED).limit(LIMIT).all();
      if (JSON.stringify((await byCursor()).rows) !== JSON.stringify(await byOffset())) {
        throw new Error(`The two pages differ on ${engine}`);
      }
      results[`${engine}, ${order}`] = await medians({
        "page 1": () => query.cursorPage({ limit: LIMIT }),
        "page 10,000": byCursor,
        "by offset": byOffset,
      });
    }
  } finally {
    await databases.close();
    await database.drop();
  }
}
console.table(results);
