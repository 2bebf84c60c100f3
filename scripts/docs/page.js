import { readFileSync } from "node:fs";
import Slugger from "github-slugger";
import MarkdownIt from "markdown-it";

const markdown = new MarkdownIt({ html: true });

const attributes = (html, names) =>
  [...html.matchAll(new RegExp(`\\s(?:${names})="([^"]*)"`, "g"))].map((match) => match[1]);

function headingText({ children }) {
  const texts = children.filter(({ type }) => type === "text" || type === "code_inline");
  return texts.map(({ content }) => content).join("");
}

/** The code blocks, links and anchors of a Markdown file. Anchors are named as on GitHub. */
export function readPage(path) {
  const page = { path, blocks: [], links: [], anchors: new Set() };
  const slugger = new Slugger();
  const tokens = markdown.parse(readFileSync(path, "utf8"), {});
  let line = 1;
  for (const [index, token] of tokens.entries()) {
    // Table cells have no position, so they keep their row's.
    if (token.map) line = token.map[0] + 1;
    if (token.type === "fence") {
      const [language, ...flags] = token.info.trim().split(/\s+/);
      page.blocks.push({ language, flags, code: token.content, line });
    }
    if (token.type === "heading_open") {
      page.anchors.add(slugger.slug(headingText(tokens[index + 1])));
    }
    for (const part of token.children ?? [token]) {
      const html = part.type.startsWith("html_") ? part.content : "";
      for (const id of attributes(html, "id|name")) page.anchors.add(id);
      for (const target of [part.attrGet("href"), part.attrGet("src")]) {
        if (target !== null) page.links.push({ target, line });
      }
      for (const target of attributes(html, "href|src")) page.links.push({ target, line });
    }
  }
  return page;
}
