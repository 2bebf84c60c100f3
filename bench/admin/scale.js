// Times the admin's pages on a large table, in process, and fails if a median reaches 100 ms.
// node bench/admin/scale.js [rows] [engine...]
import process from "node:process";
import { admin, adminModel } from "@crax/admin";
import { connect, createTables, field, model } from "@crax/db";
import { throwawayDatabase } from "../../tests/support/databases.js";

const ROUNDS = 11;
const BUDGET = 100;
/** No index serves it, so it is reported but not held to the budget. */
const SCAN = "search that finds nothing";

const Account = model("Account", { name: field.string(40) });
const Payment = model("Payment", {
  reference: field.string(40),
  account_id: field.foreignKey(Account),
  refund_of_id: field.foreignKey(() => Payment).nullable(),
  status: field.enum(["open", "paid"]),
  amount: field.integer(),
}, { indexes: [["amount"]] });

const site = admin({
  models: [adminModel(Account, { inlines: [Payment] }), Payment],
  user: () => ({ id: 1, is_staff: true, is_superuser: true }),
});

async function fill(count) {
  const numbers = (most) =>
    `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${most})`;
  await Account.query.execute(`${numbers(1000)} insert into account (name)
    select 'Account ' || i from n`);
  await Payment.query.execute(`${numbers(count)}
    insert into payment (reference, account_id, status, amount)
    select 'P-' || i, 1 + (i - 1) * 1000 / ${count}, case i % 3 when 0 then 'open' else 'paid' end,
      i / 10 from n`);
  await Payment.query.execute("analyze");
}

async function read(path) {
  const response = await site.fetch(new Request(new URL(path, "http://localhost/")));
  if (!response.ok) throw new Error(`Cannot read ${path}: the status is ${response.status}`);
  return await response.text();
}

/** The list's own order, continued from the row in the middle of the table. */
async function middle(term, count) {
  const order = term === "-id" ? [term] : [term, "id"];
  const { next } = await Payment.query.where("id", "<=", count / 2).where("id", ">", count / 2 - 9)
    .orderBy(...order).cursorPage({ limit: 1 });
  const path = `payment/?o=${term}&cursor=${encodeURIComponent(next)}`;
  if (!(await read(path)).includes(`P-${count / 2 - 5}<`)) throw new Error(`${path} is not deep`);
  return path;
}

async function measure(engine, count) {
  const database = await throwawayDatabase(engine);
  let queries = 0;
  const databases = await connect({ default: database.url }, { onQuery: () => queries++ });
  try {
    await createTables([Account, Payment]);
    await fill(count);
    const pages = {
      "list": "payment/",
      "middle page": await middle("-id", count),
      "middle page, by an indexed field": await middle("amount", count),
      "last page": "payment/?last=1",
      "filtered by a relation": "payment/?f.account_id=500",
      "edit form": `payment/rows/${count / 2}`,
      "edit form with inline rows": "account/rows/500",
      "look-up": "payment/lookup?field=refund_of_id",
      [SCAN]: "payment/?q=nothing",
    };
    const results = [];
    for (const [page, path] of Object.entries(pages)) {
      const times = [];
      for (let round = 0; round < (page === SCAN ? 3 : ROUNDS); round++) {
        queries = 0;
        const start = performance.now();
        await read(path);
        times.push(performance.now() - start);
      }
      const median = times.sort((a, b) => a - b)[times.length >> 1];
      if (median >= BUDGET && page !== SCAN) process.exitCode = 1;
      results.push({ engine, page, "median ms": +median.toFixed(1), queries });
    }
    console.table(results);
  } finally {
    await databases.close();
    await database.drop();
  }
}

const [rows = 1_000_000, ...engines] = process.argv.slice(2);
for (const engine of engines.length ? engines : ["sqlite", "postgres"]) {
  await measure(engine, +rows);
}
