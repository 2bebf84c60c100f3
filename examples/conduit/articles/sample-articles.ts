/** Oldest first. */
export const sampleArticles = [
  {
    title: "Put the state in the URL",
    description: "A page that can be linked to can also be bookmarked, reloaded and tested.",
    tagList: ["web", "design"],
    body: `\
Open the second page of a list, copy the address and send it to someone. If they see what you
see, the site has its state in the right place.

Filters, tabs and page numbers all describe what the reader is looking at, and the address bar
was made to hold exactly that. Keep them there, and the back button, bookmarks and new tabs work
with no code of yours.

## What stays out

Secrets do, since addresses end up in logs and histories. So does anything that changes data:
browsers and crawlers follow links without asking, so a change belongs in a POST.`,
  },
  {
    title: "Migrations you can read",
    description: "Change a model, run one command, and review the result like any other code.",
    tagList: ["crax", "databases"],
    body: `\
A schema changes for as long as its site lives. Crax compares your models with the migrations
that you already have, and writes the difference as a short list of operations.

\`\`\`
deno task makemigrations
deno task migrate --plan
deno task migrate
\`\`\`

The same file serves SQLite, PostgreSQL and MySQL. When a change could lose data, as with a
field that may have been renamed or dropped, the command asks instead of guessing.

Try it here: add a field to \`articles/models.ts\` and read the file that appears.`,
  },
  {
    title: "Forms still work",
    description:
      "Post, redirect, get: an old pattern that survives slow networks and failed scripts.",
    tagList: ["web", "html", "design"],
    comment: "Keeping what the reader typed is the part that people notice most.",
    body: `\
Every button on this site is a plain form. The browser posts it, the server answers with a
redirect, and the browser gets a fresh page. Reloading that page repeats nothing.

## When the input is wrong

The server sends the same page again with status 422, with the reader's text still in the fields
and each message beside the field that it is about.

Turn JavaScript off and look around. The one thing that you lose is comments arriving by
themselves.`,
  },
  {
    title: "Count your queries",
    description: "A list of fifty articles should cost no more round trips than a list of five.",
    tagList: ["crax", "databases", "performance"],
    body: `\
The easy way to show each article's author is to look the author up inside the loop. It is quick
with three rows on a laptop, and slow with fifty rows and a network in between.

Ask for the relations along with the list, and each of them costs one query for the whole page:

\`\`\`
const { rows, total } = await Article.query
  .withOne("author", { from: Account.query, by: "author_id" })
  .withMany("tags", { from: Tag.query, by: "article_id" })
  .page({ limit: 10 });
\`\`\`

Then keep it so. The \`onQuery\` hook hears every statement, and a test can compare the count for
a short list with the count for a long one.`,
  },
  {
    title: "Live comments over plain HTTP",
    description: "When news flows in one direction, a response that never ends is all you need.",
    tagList: ["web", "http"],
    comment: "Open this article in a second window, then write a comment in the first.",
    body: `\
Server-sent events are an ordinary response that stays open. The server writes a few lines when
something happens, and the browser's \`EventSource\` hands them to your script. Cookies apply as
usual, and the browser reconnects by itself.

\`\`\`
event: removed
data: 42
\`\`\`

## Mind the gap

Something may happen between rendering a page and opening its stream. So the page says which
comment it saw last, and the server subscribes first and then sends whatever came after it.`,
  },
  {
    title: "Welcome to Conduit",
    description: "A small publishing site that shows how the parts of Crax fit together.",
    tagList: ["crax", "web"],
    comment: "The API has a page of its own at /docs, where you can try every call.",
    body: `\
Conduit is a place to publish articles, follow their authors and talk about them. It is also an
example to copy from: two apps, a handful of models, some templates and a little CSS.

## Look around

Sign up, write something and give it a few tags. Follow an author, and their articles appear in
your feed. The same articles, comments and profiles are served as JSON under \`/api\`.

## Read the code

Start at \`app.ts\`, which mounts the pages and the API. A handler is a function from a request to
whatever you want to send:

\`\`\`
app.get("/hello/{name}", (request, { params }) => {
  return { hello: params.name };
});
\`\`\`

These sample articles were written to the database on first start. The same code runs on Deno,
Bun and Node.`,
  },
];
