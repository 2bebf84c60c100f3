import process from "node:process";
import { defineConfig, redisBroadcast, redisSessionStore } from "@crax/crax";
import { createClient } from "redis";

export const redis = createClient({ url: process.env.REDIS_URL }).on("error", console.error);
export const news = redisBroadcast<string>(redis);

export default defineConfig({
  secret: process.env.SECRET_KEY,
  apps: ["ledger"],
  databases: { default: process.env.DATABASE_URL! },
  sessions: { store: redisSessionStore(redis) },
  auth: { loginUrl: "/login" },
  accessLog: false,
  onStartup: () => redis.connect(),
  onShutdown: () => news.close().then(() => redis.destroy()),
});
