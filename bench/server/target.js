// The server that upload.js measures.
import process from "node:process";
import { serve } from "@crax/server";

const server = await serve(async ({ url, body }) => {
  if (!url.endsWith("/upload")) return Response.json({ rss: process.memoryUsage().rss });
  let size = 0;
  for await (const chunk of body) size += chunk.length;
  return new Response(String(size));
}, { port: 0, bodyLimit: 2e9 });
console.log(String(server.port));
