/** Where a mail server is, and how to speak to it. */
export interface MailServer {
  readonly host: string;
  readonly port: number;
  readonly encryption: "tls" | "required" | "optional" | "never";
  readonly login: { readonly user: string; readonly pass: string } | undefined;
  /** The name that this machine gives in its greeting. */
  readonly name: string | undefined;
}

const STARTTLS = ["required", "optional", "never"] as const;
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|::1)$/i;

/** Never quotes the URL, which holds a password. */
function refuse(problem: string): never {
  throw new TypeError(`Cannot set up mail: "url" ${problem}`);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    refuse("has a stray % in its login: write it as %25");
  }
}

export function parseMailUrl(text: string): MailServer {
  const url = typeof text === "string" && URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !/^smtps?:$/.test(url.protocol) || url.pathname.length > 1 || url.hash) {
    refuse("must be like smtp://user:password@host:587, with / ? # percent-encoded in the login");
  }
  const { starttls, name, ...others } = Object.fromEntries(url.searchParams);
  if (Object.keys(others).length > 0) refuse('may have only the parameters "starttls" and "name"');
  if (name !== undefined && !/^[\w.-]+$/.test(name)) refuse('has a "name" that is no host name');
  const host = url.hostname.replace(/^\[(.*)\]$/, "$1");
  const login = url.username || url.password
    ? { user: decode(url.username), pass: decode(url.password) }
    : undefined;

  if (url.protocol === "smtps:" || url.port === "465") {
    if (starttls !== undefined) refuse('is encrypted from the start, and takes no "starttls"');
    return { host, port: Number(url.port || 465), encryption: "tls", login, name };
  }
  // A relay on this machine seldom has a certificate that could be verified.
  const wanted = starttls ?? (LOOPBACK.test(host) && !login ? "never" : "required");
  const encryption = STARTTLS.find((each) => each === wanted) ??
    refuse(`has a "starttls" that is not one of ${STARTTLS.join(", ")}`);
  return { host, port: Number(url.port || 587), encryption, login, name };
}
