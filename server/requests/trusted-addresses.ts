import { BlockList, isIP } from "node:net";

const LOOPBACK = ["127.0.0.0/8", "::1"];
const NAMED = new Map([
  ["loopback", LOOPBACK],
  ["private", [...LOOPBACK, "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"]],
]);
const CACHE_SIZE = 1024;

/** Compiles addresses, CIDR ranges and names of ranges to a test. */
export function addressMatcher(entries: readonly string[]): (address: string) => boolean {
  if (!Array.isArray(entries)) throw new TypeError('Cannot serve: "proxy.trusted" must be a list');
  // One list for each family, or a wide IPv6 range would take in every IPv4 address.
  const lists = { ipv4: new BlockList(), ipv6: new BlockList() };
  for (const entry of entries.flatMap((entry) => NAMED.get(entry) ?? entry)) {
    const [, address = "", prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
    const family = familyOf(address);
    const bits = family === "ipv4" ? 32 : 128;
    if (!family || Number(prefix) > bits) {
      throw new TypeError(
        `Cannot trust proxy "${entry}": it is not an address, a CIDR range, "loopback" or "private"`,
      );
    }
    lists[family].addSubnet(address, Number(prefix ?? bits), family);
  }

  const known = new Map<string, boolean>();
  return (address) => {
    let trusted = known.get(address);
    if (trusted === undefined) {
      const family = familyOf(address);
      trusted = family !== undefined && lists[family].check(address, family);
      if (known.size >= CACHE_SIZE) known.clear();
      known.set(address, trusted);
    }
    return trusted;
  };
}

function familyOf(address: string): "ipv4" | "ipv6" | undefined {
  const version = isIP(address);
  return version === 4 ? "ipv4" : version === 6 ? "ipv6" : undefined;
}
