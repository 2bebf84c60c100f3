import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { SessionOptions } from "@crax/security";
import { CraxConfigError } from "./error.ts";
import type { Project } from "./project.ts";
import { readTextFile } from "./text-file.ts";

export function newSecret(): string {
  return randomBytes(32).toString("base64url");
}

/** A link appears whole or not at all, so processes that start together agree on one secret. */
function createSecretFile(path: string): void {
  const draft = `${path}.${randomBytes(6).toString("hex")}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, newSecret() + "\n", { mode: 0o600, flush: true });
  try {
    linkSync(draft, path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(draft);
  }
}

/** The secret to start with. `sessions()` judges its strength. */
export function resolveSecret({ config, root }: Project): SessionOptions["secret"] {
  const { secret, debug } = config;
  if (typeof secret === "object" && "file" in secret) {
    const path = resolve(root, secret.file);
    if (!existsSync(path)) createSecretFile(path);
    return readTextFile(path).trim();
  }
  if ([secret].flat().some(Boolean)) return secret;
  if (debug) return newSecret();
  throw new CraxConfigError(
    'Cannot start: the "secret" setting is missing. Make one with `openssl rand -base64 32`, ' +
      'or set "debug" while you develop, or "sessions: false" if you need none',
  );
}
