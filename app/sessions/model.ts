import { field, type Model, model } from "@crax/db";

export const SessionRow: Model<
  { id: string; record: string; expires: Date },
  never,
  "crax_session"
> = model("Session", {
  id: field.string(43).primaryKey(),
  record: field.text(),
  expires: field.datetime().index(),
}, { tableName: "crax_session" });
