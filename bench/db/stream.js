// Streams a million rows from each engine and reports the memory in use along the way.
// node --expose-gc bench/db/stream.js
import process from "node:process";
import { connect, createTables, field, model } from "@crax/db";
import { engines, throwawayDatabase } from "../../tests/support/databases.js";

const ROWS = 1_000_000;
const Line = model("Line", {
  text: field.string(100),
  amount: field.integer(),
});

function* lines() {
  for (let amount = 0; amount < ROWS; amount++) {
    yield { text: `line ${amount}`.padEnd(100, "."), amount };
  }
}

function megabytes() {
  globalThis.gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  return {
    live: Math.round((heapUsed + external) / 2 ** 20),
    rss: Math.round(rss / 2 ** 20),
  };
}

for (const { engine } of engines.filter(({ options }) => !options.skip)) {
  const database = await throwawayDatabase(engine);
  const databases = await connect({ default: database.url });
  try {
    await createTables([Line]);
    await Line.query.bulkInsert(lines());
    const samples = [];
    const start = performance.now();
    let seen = 0;
    for await (const { amount } of Line.query.stream()) {
      if (amount !== seen++) throw new Error(`Row ${seen} is out of order`);
      if (seen % 100_000 === 0) samples.push(megabytes());
    }
    if (seen !== ROWS) throw new Error(`Only ${seen} rows arrived`);
    console.log(
      `${engine}: ${((performance.now() - start) / 1000).toFixed(1)} s`,
    );
    for (const key of ["live", "rss"]) {
      console.log(
        `  ${key} MB every 100,000 rows: ${samples.map((sample) => sample[key]).join(" ")}`,
      );
    }
  } finally {
    await databases.close();
    await database.drop();
  }
}
