import { existsSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { readPage } from "./page.js";

function faultOf(target, page) {
  if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(target)) return;
  if (target.startsWith("/")) return "it must be relative to the page";
  const url = new URL(target, pathToFileURL(page.path));
  const path = fileURLToPath(url);
  if (!existsSync(path)) return "there is no such file";
  if (!url.hash || !path.endsWith(".md")) return;
  const { anchors } = path === page.path ? page : readPage(path);
  if (!anchors.has(decodeURIComponent(url.hash.slice(1)))) return "there is no such heading";
}

/** One message for each relative link that leads nowhere. Other sites are not asked. */
export function brokenLinks(page) {
  return page.links.flatMap(({ target, line }) => {
    const fault = faultOf(target, page);
    return fault ? [`${page.path}:${line}: Cannot follow "${target}": ${fault}`] : [];
  });
}
