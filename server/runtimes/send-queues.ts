const ROW = /^ *\d+: \w+:(\w+) \w+:(\w+) 01 (\w+):/gm;

/** By client port, the bytes that Linux holds for the connections to `port`. Empty elsewhere. */
export async function sendQueues(port: number): Promise<Map<number, number>> {
  const { readFile } = await import("node:fs/promises");
  const queues = new Map<number, number>();
  for (const table of ["/proc/net/tcp", "/proc/net/tcp6"]) {
    const text = await readFile(table, "latin1").catch(() => "");
    for (const [, local, remote, queued] of text.matchAll(ROW)) {
      if (parseInt(local!, 16) !== port) continue;
      const client = parseInt(remote!, 16);
      // Clients at two addresses may use one port, and then neither can be told from the other.
      queues.set(client, queues.has(client) ? 0 : parseInt(queued!, 16));
    }
  }
  return queues;
}
