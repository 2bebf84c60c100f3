interface Block {
  kind: "code" | "heading" | "paragraph";
  text: string;
}

/**
 * Splits an article into paragraphs, `## headings` and fenced code. The result is text and never
 * HTML, so the template escapes it like any other value.
 */
export function blocksOf(body: string): Block[] {
  return body.replace(/\r\n?/g, "\n").split(/^```\w*$/m).flatMap((part, index): Block[] => {
    if (index % 2 === 1) return [{ kind: "code", text: part.replace(/^\n|\n$/g, "") }];
    return part.replace(/^#{1,3} .*$/gm, "\n$&\n").split(/\n\s*\n/).flatMap((chunk) => {
      const text = chunk.trim();
      const heading = /^#{1,3} (.*)$/.exec(text)?.[1];
      if (heading) return { kind: "heading", text: heading };
      return text ? { kind: "paragraph", text } : [];
    });
  });
}
