let lastTime = 0;
let counter = 0;

/** A UUID of version 7. Those of one process ascend, so that jobs of one moment keep their order. */
export function newJobId(): string {
  const now = Date.now();
  if (now > lastTime || ++counter > 0xfff) [lastTime, counter] = [Math.max(now, lastTime + 1), 0];
  const time = lastTime.toString(16).padStart(12, "0");
  const order = counter.toString(16).padStart(3, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${order}${crypto.randomUUID().slice(18)}`;
}

/** A digest fits any key into an index, and compares alike on every engine. */
export async function uniqueKeyOf(name: string, key: string | number): Promise<string> {
  const { createHash } = await import("node:crypto");
  return createHash("sha256").update(JSON.stringify([name, String(key)])).digest("hex");
}
