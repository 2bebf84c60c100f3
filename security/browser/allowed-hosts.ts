import { SecurityError } from "../error.ts";
import { selfContained } from "../fast-path.ts";
import { refuse, type SecurityMiddleware } from "../http/middleware.ts";

/**
 * Answers 400 unless the request is for one of these hosts, on any port. `*.example.com` stands for
 * the subdomains, and `.example.com` for the domain too.
 */
export function allowedHosts(hosts: readonly string[]): SecurityMiddleware {
  if (!Array.isArray(hosts) || hosts.length === 0) {
    throw new TypeError("Cannot set up allowedHosts: it needs a list of at least one host");
  }
  const exact = new Set<string>();
  const suffixes: string[] = [];
  for (const host of hosts) {
    const [, wildcard, name] = /^(\*?\.)?([^\s/:*@?#]+|\[[\da-f:.]+\])$/i.exec(host ?? "") ?? [];
    if (!name || !URL.canParse(`http://${name}`)) {
      throw new TypeError(
        `Cannot set up allowedHosts: "${host}" is not a host name without scheme and port`,
      );
    }
    const normal = hostOf(`http://${name}`);
    if (wildcard !== "*.") exact.add(normal);
    if (wildcard) suffixes.push("." + normal);
  }

  // Most requests are for the same site as the last one, and need no URL to be parsed.
  let lastAllowed: string | undefined;
  const middleware: SecurityMiddleware = (request, next, info) => {
    const { url } = request;
    if (lastAllowed && url.startsWith(lastAllowed)) return next();
    const host = hostOf(url);
    if (!exact.has(host) && !suffixes.some((suffix) => host.endsWith(suffix))) {
      return refuse(new SecurityError(400, `Cannot serve host "${host}": it is not allowed`), info);
    }
    lastAllowed = /^https?:\/\/[\w.:-]+\//.exec(url)?.[0];
    return next();
  };
  return selfContained(middleware);
}

/** Empty for a `Host` header that makes no URL. */
function hostOf(url: string): string {
  try {
    return new URL(url).hostname.replace(/\.$/, "");
  } catch {
    return "";
  }
}
