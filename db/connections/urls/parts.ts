import type { Address, Settings } from "../../drivers/settings.ts";

/** Throws. No problem may quote a value, since any of them may hold a password. */
export type Fail = (problem: string) => never;

/** What a URL says of a database. */
export type UrlSettings = Partial<Omit<Settings, "engine">>;

const MALFORMED = '"url" is malformed (percent-encode special characters in the password)';

// libpq's grammar, which `URL` refuses: it has lists of hosts, and a user with no host.
const SERVER_URL =
  /^\w+:\/\/(?:(?<account>[^/?]*|[^/?@]*\?[^/@=]*)@)?(?<hosts>[^/?#]*)(?:\/(?<name>[^?#@]*))?(?:\?(?<query>[^#]*))?(?:#[^@]*)?$/;
const HOST = /^(?:\[(?<address>[^\]]*)\]|(?<name>[^:@&=[\]\s]*))(?::(?<port>\d*))?$/;

// libpq keeps a "+", and programs that build URLs write one for a space.
const KEEPS_PLUS = /^(?:password|user|dbname|host|ssl.*|timezone)$/i;

/** The query of a URL. Each parameter is taken once, so that those left over can be refused. */
export class UrlParameters {
  readonly rest = new Map<string, string>();
  readonly #fail: Fail;
  /** After a bare "?" in a password, the names are pieces of that password. */
  readonly #maySpillSecret: boolean;

  constructor(query: string, fail: Fail) {
    this.#fail = fail;
    this.#maySpillSecret = query.includes("@");
    for (const pair of query.split("&")) {
      const kept = KEEPS_PLUS.test(pair.split("=")[0]!) ? pair.replaceAll("+", "%2B") : pair;
      for (const [name, value] of new URLSearchParams(kept)) this.rest.set(name, value);
    }
  }

  /** The value under any of these names. An empty one counts as missing. */
  take(...names: string[]): string | undefined {
    const values = names.map((name) => this.rest.get(name));
    for (const name of names) this.rest.delete(name);
    return values.find(Boolean);
  }

  takeOneOf<Word extends string>(names: string[], words: readonly Word[]): Word | undefined {
    const name = names.find((name) => this.rest.get(name));
    const value = this.take(...names)?.toLowerCase();
    if (value === undefined) return undefined;
    return words.find((word) => word.toLowerCase() === value) ??
      this.refuse(name!, `must be one of ${words.join(", ")}`);
  }

  takeBoolean(name: string): boolean | undefined {
    const word = this.takeOneOf([name], ["true", "false", "1", "0"]);
    return word && (word === "true" || word === "1");
  }

  takeInteger(name: string, max = 2_000_000): number | undefined {
    const value = this.take(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) <= max) return Number(value);
    this.refuse(name, `must be an integer from 0 to ${max}`);
  }

  /** Prisma's settings of the pool. Its 0 stands for no limit, and Crax then keeps its own. */
  takePool(): UrlSettings {
    return {
      maxSize: this.takeInteger("connection_limit", 10_000) || undefined,
      timeout: (this.takeInteger("pool_timeout") ?? 0) * 1000 || undefined,
    };
  }

  refuse(name: string, problem = "is not a parameter that Crax supports"): never {
    this.#fail(this.#maySpillSecret ? MALFORMED : `${JSON.stringify(name)} in "url" ${problem}`);
  }

  refuseRest(): void {
    for (const name of this.rest.keys()) this.refuse(name);
  }
}

export function decodePart(part: string | undefined, fail: Fail): string | undefined {
  try {
    return part ? decodeURIComponent(part) : undefined;
  } catch {
    fail(MALFORMED);
  }
}

export function parsePort(text: string | undefined, fail: Fail): number | undefined {
  if (!text) return undefined;
  return /^\d+$/.test(text) && Number(text) <= 65535 ? Number(text) : fail(MALFORMED);
}

interface ServerUrl {
  user: string | undefined;
  password: string | undefined;
  addresses: Address[];
  name: string | undefined;
  parameters: UrlParameters;
}

export function splitServerUrl(url: string, fail: Fail): ServerUrl {
  const { account = "", hosts, name, query = "" } = SERVER_URL.exec(url.trim())?.groups ??
    fail(MALFORMED);
  const [user, ...password] = account.split(":");
  const addresses = hosts!.split(",").map((host) => {
    const { address, name, port } = HOST.exec(host)?.groups ?? fail(MALFORMED);
    return { host: decodePart(address ?? name, fail), port: parsePort(port, fail) };
  });
  return {
    user: decodePart(user, fail),
    password: decodePart(password.join(":"), fail),
    addresses,
    name: decodePart(name, fail),
    parameters: new UrlParameters(query, fail),
  };
}
