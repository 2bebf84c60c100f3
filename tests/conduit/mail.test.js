import assert from "node:assert/strict";
import { test } from "node:test";
import { bodyOf, member, withSite } from "./site.js";

test("an author is mailed about another's comment, but not their own or a deleted one", () =>
  withSite(async (client) => {
    const [author, reader] = [await member(client, "author"), await member(client, "reader")];
    const { slug } = await author.write("Tea & biscuits");
    const path = `/api/articles/${slug}/comments`;
    const comment = async ({ api }, body) =>
      (await (await api.post(path, { json: { comment: { body } } })).json()).comment;
    const { id } = await comment(reader, "<b>Lovely</b>");
    await comment(author, "Thank you");
    await reader.api.delete(`${path}/${(await comment(reader, "Oops")).id}`);

    await client.runJobs();
    const [mail, ...others] = await client.outbox();
    assert.deepEqual([mail.recipients, others], [["author@example.com"], []]);
    assert.equal(mail.subject, "reader commented on “Tea & biscuits”");
    assert.match(mail.text, /<b>Lovely<\/b>/);
    assert.match(mail.html, /&lt;b&gt;Lovely/);
    const link = new URL(/http\S+/.exec(mail.text)[0]);
    assert.equal(link.hash, `#comment-${id}`);
    assert.match(await bodyOf(client.get(link.pathname)), new RegExp(`id="comment-${id}"`));
  }));
