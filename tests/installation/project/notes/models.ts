import { field, model } from "@crax/db";

export const Note = model("Note", { text: field.string(100) });
