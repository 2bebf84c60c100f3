// Prints how many users the test database holds a moment after this process has added one.
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { User } from "@crax/crax";
import { databases, siteWith, withClient } from "./support.js";

await withClient(siteWith({ databases }), async () => {
  await User.query.insert({ username: "reader", password: "" });
  await sleep(200);
  console.log(String((await User.query.all()).length));
}, { databases: { default: process.argv[2] } });
