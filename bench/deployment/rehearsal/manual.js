import { readFileSync } from "node:fs";

const PAGE = new URL("../../../docs/deployment.md", import.meta.url);

/** The page's listing of a file, which names it in its first line, with each key of `changes` replaced. */
export function listing(name, changes) {
  const blocks = readFileSync(PAGE, "utf8").matchAll(/^```\w+\n(# (\S+)\n.*?)^```/gms);
  let [, text] = [...blocks].find(([, , path]) => path.endsWith(`/${name}`)) ?? [];
  if (!text) throw new Error(`Cannot find ${name} in docs/deployment.md`);
  for (const [from, to] of Object.entries(changes)) {
    if (!text.includes(from)) throw new Error(`Cannot adapt ${name}: it has no "${from}"`);
    text = text.replaceAll(from, to);
  }
  return text;
}
