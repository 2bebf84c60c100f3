import { existsSync } from "node:fs";
import { decodePart, type Fail, UrlParameters, type UrlSettings } from "./parts.ts";

// In `sqlite:///C:/data/app.sqlite` the third slash belongs to the URL, not to the path.
const SLASH_BEFORE_DRIVE = /^\/(?=[a-z]:[\\/])/i;

/** After `sqlite:` comes a path as it is written. After `file:` it is percent-encoded. */
export function parseSqliteUrl(url: string, fail: Fail): UrlSettings {
  const rest = url.replace(/^(?:sqlite:(?:\/\/)?|file:(?:\/\/(?:localhost(?=\/))?)?)/, "");
  const [, path = rest, query = ""] = /^(.*?)\?([\w-]+=.*)$/s.exec(rest) ?? [];
  // A file may have a "?" in its name.
  if (query && existsSync(rest)) return { name: rest };
  const parameters = new UrlParameters(query, fail);
  const timeout = (parameters.takeInteger("socket_timeout") ?? 0) * 1000 || undefined;
  parameters.takePool();
  parameters.takeOneOf(["mode"], ["rwc"]);
  parameters.refuseRest();
  const name = url.startsWith("file:") ? decodePart(path, fail) : path;
  return { name: name?.replace(SLASH_BEFORE_DRIVE, ""), timeout };
}
