/** One key for each subscriber: an IPv4 address, or the /64 that an IPv6 customer has all of. */
export function clientKey(host: string | undefined): string {
  if (!host?.includes(":")) return host ?? "unknown";
  const url = `http://[${host.replace(/^\[|\]$|%.*/g, "")}]`;
  if (!URL.canParse(url)) return host;
  const [head = [], tail = []] = new URL(url).hostname.slice(1, -1).split("::")
    .map((half) => half ? half.split(":") : []);
  const groups = [...head, ...Array(8 - head.length - tail.length).fill("0"), ...tail];
  if (groups.slice(0, 6).join(":") !== "0:0:0:0:0:ffff") return `${groups.slice(0, 4).join(":")}::`;
  // This is how a server that listens on both families reports an IPv4 client.
  return groups.slice(6).map((group) => parseInt(group, 16))
    .flatMap((pair) => [pair >> 8, pair & 255]).join(".");
}
