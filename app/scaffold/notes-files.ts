/** The one app of a new project. */
export const notesFiles: Readonly<Record<string, string>> = {
  "notes/models.ts": `import { field, model, User } from "@crax/crax";

export const Note = model("Note", {
  text: field.string(280).label("New note"),
  created: field.datetime().defaultNow(),
  author_id: field.foreignKey(User, { onDelete: "cascade" }),
}, { orderBy: "-id" });
`,

  "notes/admin.ts": `import { adminModel } from "@crax/crax";
import { Note } from "./models.ts";

export default [
  adminModel(Note, {
    list: ["text", "author_id", "created"],
    search: ["text", "author_id.username"],
    inputs: { text: { label: "Text" } },
  }),
];
`,

  "notes/migrations/default/0001_initial.ts": `export default {
  format: 1,
  dependencies: ["crax_users/0001_initial"],
  operations: [
    {
      op: "createTable",
      table: "note",
      columns: [
        { name: "id", kind: "integer", autoIncrement: true },
        { name: "text", kind: "string", length: 280 },
        { name: "created", kind: "datetime", default: { now: true } },
        { name: "author_id", kind: "integer" },
      ],
      constraints: [
        { type: "primaryKey", name: "note_pkey", columns: ["id"] },
        { type: "index", name: "note_author_id_idx", columns: ["author_id"] },
        {
          type: "foreignKey",
          name: "note_author_id_fkey",
          columns: ["author_id"],
          references: { table: "crax_user", columns: ["id"] },
          onDelete: "cascade",
          onUpdate: "no action",
        },
      ],
    },
  ],
} as const;
`,

  "notes/routes.ts": `import {
  type CraxState,
  endpoint,
  formOf,
  type Info,
  loginRequired,
  redirect,
  render,
  requireUser,
  Router,
  schemaOf,
  User,
} from "@crax/crax";
import { z } from "zod";
import { Note } from "./models.ts";

const router = new Router<CraxState>();

function latestNotes(limit = 20) {
  return Note.query
    .withOne("author", { from: User.query, by: "author_id" })
    .limit(limit)
    .all();
}

const NewNote = schemaOf(Note, { for: "insert", fields: ["text"] });

async function home(request: Request, info: Info<object, CraxState>) {
  const form = await formOf(request, NewNote);
  const note = await form.save((data) =>
    Note.query.insert({ ...data, author_id: requireUser(info).id })
  );
  if (note) return redirect(info.url("home"), 303);
  const data = { form, notes: await latestNotes() };
  return render(info, "notes/index.vto", data, { status: form.status });
}

router.get("/", home, { name: "home" });
router.post("/", home, { middleware: [loginRequired()] });

// Only the fields named here are sent, so the author's password hash is not.
const PublicNote = schemaOf(Note, {
  for: "row",
  fields: ["id", "text"],
  extra: { author: schemaOf(User, { for: "row", fields: ["username"] }) },
});

router.get(
  "/api/notes",
  endpoint({
    summary: "List the latest notes",
    query: z.object({ limit: z.int().min(1).max(100).default(20) }),
    responses: { 200: PublicNote.array() },
  }, ({ query }) => latestNotes(query.limit)),
  { name: "listNotes" },
);

export default router;
`,

  "notes/templates/notes/index.vto": `{{ layout "layout.vto" { title: "Notes" } }}
  {{ if user }}
    <form method="post">{{ form }}<button>Add</button></form>
  {{ /if }}
  {{ for note of notes }}
    <article>{{ note.text }} <small>by {{ note.author.username }}</small></article>
  {{ /for }}
  {{ if !notes.length }}
    <p>No notes yet.{{ if !user }} Make a user with <code>crax createsuperuser</code>, and log in.{{ /if }}</p>
  {{ /if }}
{{ /layout }}
`,
};
