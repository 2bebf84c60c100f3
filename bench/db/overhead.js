// Times model queries against the bare driver with prepared statements, in alternating rounds.
// node bench/db/overhead.js
import { connect, createTables, field, model } from "@crax/db";
import { engines, throwawayDatabase } from "../../tests/support/databases.js";

const Post = model("Post", {
  title: field.string(100),
  body: field.text(),
  views: field.integer(),
  score: field.float(),
});
const posts = Array.from(
  { length: 5000 },
  (_, views) => ({
    title: `Post ${views}`,
    body: "text ".repeat(20),
    views,
    score: views / 7,
  }),
);

/** Each gives `run(sql, values)`, with "?" as the placeholder, `transact(work)` and `close()`. */
const bareDrivers = {
  async sqlite({ name }) {
    const handle = new (await import("node:sqlite")).DatabaseSync(name);
    const prepared = {};
    const run = (sql, values) => (prepared[sql] ??= handle.prepare(sql)).all(...values);
    async function transact(work) {
      handle.exec("begin");
      await work(run);
      handle.exec("commit");
    }
    return { run, transact, close: () => handle.close() };
  },
  async postgres({ url }) {
    const pool = (await import("postgres")).default(url, { max: 10 });
    const numbered = {};
    const number = (sql, at = 0) => numbered[sql] ??= sql.replaceAll("?", () => `$${++at}`);
    const on = (client) => (sql, values) => client.unsafe(number(sql), values, { prepare: true });
    return {
      run: on(pool),
      transact: (work) => pool.begin((client) => work(on(client))),
      close: () => pool.end(),
    };
  },
  async mysql({ url }) {
    const pool = (await import("mysql2/promise")).createPool({ uri: url, connectionLimit: 10 });
    async function transact(work) {
      const client = await pool.getConnection();
      await client.query("begin");
      await work((sql, values) => client.execute(sql, values));
      await client.query("commit");
      client.release();
    }
    return { run: (sql, values) => pool.execute(sql, values), transact, close: () => pool.end() };
  },
};

const insert = `insert into post (title, body, views, score) values ${
  Array(500).fill("(?, ?, ?, ?)")
}`;
const cases = ({ run, transact }) => ({
  "get by key": [
    200,
    (at) => Post.query.get(at + 1),
    (at) => run("select * from post where id = ?", [at + 1]),
  ],
  "filter, 20 rows": [
    100,
    (at) => Post.query.where("id", ">", at).limit(20).all(),
    (at) => run("select * from post where id > ? order by id limit 20", [at]),
  ],
  "read 1,000 rows": [
    5,
    () => Post.query.limit(1000).all(),
    () => run("select * from post order by id limit 1000", []),
  ],
  "insert 5,000 rows": [1, () => Post.query.bulkInsert(posts), () =>
    transact(async (run) => {
      for (let at = 0; at < posts.length; at += 500) {
        const values = [];
        for (const { title, body, views, score } of posts.slice(at, at + 500)) {
          values.push(title, body, views, score);
        }
        await run(insert, values);
      }
    })],
});

async function microseconds(work, times) {
  const start = performance.now();
  for (let at = 0; at < times; at++) await work(at);
  return (performance.now() - start) * 1000 / times;
}

for (const { engine } of engines.filter(({ options }) => !options.skip)) {
  const database = await throwawayDatabase(engine);
  const databases = await connect({ default: database.url });
  await createTables([Post]);
  await Post.query.bulkInsert(posts);
  const bare = await bareDrivers[engine](database);
  try {
    for (const [name, [times, ours, theirs]] of Object.entries(cases(bare))) {
      // The fastest round is the one that other processes disturbed least.
      const best = [Infinity, Infinity];
      for (let round = 0; round < 40; round++) {
        for (const side of round % 2 ? [0, 1] : [1, 0]) {
          best[side] = Math.min(best[side], await microseconds([ours, theirs][side], times));
        }
      }
      const [crax, driver] = best.map((time) => time.toFixed(1));
      console.log(
        `${engine}, ${name}: ${crax} µs, bare ${driver} µs, ratio ${
          (best[0] / best[1]).toFixed(2)
        }`,
      );
    }
  } finally {
    await bare.close();
    await databases.close();
    await database.drop();
  }
}
