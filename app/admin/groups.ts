import type { AdminChoice } from "@crax/admin";
import type { GroupRow } from "../permissions/grants.ts";
import { GroupPermission } from "../permissions/models.ts";
import type { Options } from "./options.ts";
import { permissionBoxes } from "./permission-boxes.ts";
import { cannotGive, lacking, lackingOfGroups } from "./rank.ts";

export function groupOptions(choices: readonly AdminChoice[]): Options<GroupRow> {
  const holderOf = ({ id }: GroupRow) => ({ group_id: id });
  return {
    section: "Access",
    orderBy: "name",
    list: ["name"],
    sets: { permissions: permissionBoxes(choices, { grants: GroupPermission, holderOf }) },
    async guard(write) {
      const { row, links } = write;
      if (row && (await lackingOfGroups(write, [row.id])).length > 0) {
        return "This group has permissions that you lack, so you cannot change it.";
      }
      const missing = await lacking(write, links.permissions?.added ?? []);
      if (missing.length > 0) return { permissions: cannotGive(missing) };
    },
  };
}
