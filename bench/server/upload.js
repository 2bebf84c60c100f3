// node bench/server/upload.js [runtime...]
// Streams 1 GB into a handler, and reports how far the server's resident memory rises.
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { launch, runtimes } from "./launch.js";

const MEGABYTES = 1000;
const block = Buffer.alloc(1e6);

for (const runtime of runtimes) {
  for (
    const headers of [{ "content-length": MEGABYTES * 1e6 }, { "transfer-encoding": "chunked" }]
  ) {
    const server = await launch(runtime);
    try {
      const { rss: before } = await server.usage();
      const upload = request(`${server.url}/upload`, { method: "POST", headers });
      const answer = once(upload, "response");
      const rises = [];
      for (let sent = 1; sent <= MEGABYTES; sent++) {
        if (!upload.write(block)) await once(upload, "drain");
        if (sent % 10 === 0) rises.push(((await server.usage()).rss - before) / 1e6);
      }
      upload.end();
      const size = Number(await text((await answer)[0]));
      if (size !== MEGABYTES * 1e6) throw new Error(`The handler read ${size} bytes`);
      const [half, whole] = [rises.slice(0, 50), rises].map((part) => Math.max(...part).toFixed(0));
      console.log(
        `${runtime}, ${Object.keys(headers)}: peak +${half} MB at 0.5 GB, +${whole} MB at 1 GB`,
      );
    } finally {
      server.stop();
    }
  }
}
