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

/** Each gives `run(sql, values)`, with "?" as the placeholder, and `close()`. */
const bareDrivers = {
  async sqlite({ name }) {
    const handle = new (await import("node:sqlite")).DatabaseSync(name);
    const prepared = {};
    return {
      run: (sql, values = []) => (prepared[sql] ??= handle.prepare(sql)).all(...values),
      close: () => handle.close(),
    };
  },
  async postgres({ url }) {
    const client = (await import("postgres")).default(url, { max: 1 });
    const numbered = {};
    const number = (sql, at = 0) => numbered[sql] ??= sql.replaceAll("?", () => `$${++at}`);
    return {
      run: (sql, values = []) => client.unsafe(number(sql), values, { prepare: true }),
      close: () => client.end(),
    };
  },
  async mysql({ url }) {
    const pool = (await import("mysql2/promise")).createPool({
      uri: url,
      connectionLimit: 1,
    });
    return {
      run: (sql, values) => values ? pool.execute(sql, values) : pool.query(sql),
      close: () => pool.end(),
    };
  },
};

const insert = `insert into post (title, body, views, score) values ${
  Array(500).fill("(?, ?, ?, ?)")
}`;
const cases = (run) => ({
  "get by key": [
    1000,
    (at) => Post.query.get(at + 1),
    (at) => run("select * from post where id = ?", [at + 1]),
  ],
  "filter, 20 rows": [
    300,
    (at) => Post.query.where("id", ">", at).limit(20).all(),
    (at) => run("select * from post where id > ? order by id limit 20", [at]),
  ],
  "read 1,000 rows": [
    20,
    () => Post.query.limit(1000).all(),
    () => run("select * from post order by id limit 1000", []),
  ],
  "insert 5,000 rows": [1, () => Post.query.bulkInsert(posts), async () => {
    await run("begin");
    for (let at = 0; at < posts.length; at += 500) {
      const values = [];
      for (const { title, body, views, score } of posts.slice(at, at + 500)) {
        values.push(title, body, views, score);
      }
      await run(insert, values);
    }
    await run("commit");
  }],
});

async function microseconds(work, times) {
  const start = performance.now();
  for (let at = 0; at < times; at++) await work(at);
  return (performance.now() - start) * 1000 / times;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

for (const { engine } of engines.filter(({ options }) => !options.skip)) {
  const database = await throwawayDatabase(engine);
  const databases = await connect({ default: database.url });
  await createTables([Post]);
  await Post.query.bulkInsert(posts);
  const bare = await bareDrivers[engine](database);
  for (const [name, [times, ours, theirs]] of Object.entries(cases(bare.run))) {
    const rounds = [];
    for (let round = 0; round < 15; round++) {
      rounds.push([
        await microseconds(ours, times),
        await microseconds(theirs, times),
      ]);
    }
    const [crax, driver] = [0, 1].map((side) =>
      median(rounds.map((round) => round[side])).toFixed(1)
    );
    console.log(
      `${engine}, ${name}: ${crax} µs, bare ${driver} µs, ratio ${
        median(rounds.map(([a, b]) => a / b)).toFixed(2)
      }`,
    );
  }
  await bare.close();
  await databases.close();
  await database.drop();
}
