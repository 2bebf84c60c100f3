import { join } from "node:path";
import { refuseSetting } from "../settings/error.ts";
import { isFolder, optionsOf, type Project } from "../settings/project.ts";
import { resolvePlace } from "../settings/root.ts";

/** The folders that the setting names, or else those of its name in the root and in each app. */
export function foldersOf(project: Project, setting: "templates" | "static"): string[] {
  const { root, appFolders, config } = project;
  const { directories } = optionsOf(config, setting);
  if (!directories) return [root, ...appFolders].map((folder) => join(folder, setting));
  return [directories].flat().map((place) => {
    const path = resolvePlace(root, place);
    return isFolder(path) ? path : refuseSetting(`"${setting}.directories" has no folder ${path}`);
  });
}
