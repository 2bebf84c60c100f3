import type { AdminChoice, AdminSet } from "@crax/admin";
import type { RowQuery } from "@crax/db";
import type { UserRow } from "../users/user.ts";

interface Grants<Holder> {
  query: RowQuery<Holder & { permission: string }> & {
    bulkInsert(
      rows: (Holder & { permission: string })[],
      options: { skipDuplicates: true },
    ): unknown;
  };
}

/** The checkboxes for a user's or a group's own permissions. */
export function permissionBoxes<Row, Holder extends object>(
  known: readonly AdminChoice[],
  { grants, holderOf }: { grants: Grants<Holder>; holderOf(row: Row): Holder },
): AdminSet<Row, UserRow> {
  const stored = (row: Row) =>
    grants.query.where(holderOf(row) as never) as unknown as RowQuery<{ permission: string }>;
  const load = (row: Row) => stored(row).pluck("permission");
  return {
    label: "Permissions",
    load,
    // What a model or a declaration has left behind is listed too, so that it can be taken away.
    async choices({ row }) {
      const left = (row ? await load(row) : []).filter((name) =>
        !known.some(({ value }) => value === name)
      );
      return [...known, ...left.map((value) => ({ value, label: value, group: "Unknown" }))];
    },
    async save(row, { added, removed }) {
      const rows = added.map((permission) => ({ ...holderOf(row), permission }));
      await grants.query.bulkInsert(rows, { skipDuplicates: true });
      await stored(row).where("permission", "in", removed).delete();
    },
  };
}
