import { may } from "../access/permit.ts";
import type { Visit } from "../access/visit.ts";
import type { AdminPage } from "../types.ts";

export interface MenuItem {
  readonly name: string;
  readonly label: string;
  readonly href: string;
  readonly add: { href: string; label: string } | undefined;
}

export function mayOpen(visit: Visit, { permission }: AdminPage): boolean {
  return permission === undefined || visit.can(permission);
}

/** What the user may open, by section. */
export function menuOf(visit: Visit): Map<string, MenuItem[]> {
  const sections = new Map<string, MenuItem[]>();
  const put = (section: string, item: MenuItem) =>
    sections.set(section, [...sections.get(section) ?? [], item]);
  for (const resource of visit.site.resources.values()) {
    const { name, label, plural, options: { menu, section = "Data" } } = resource;
    const add = may(visit, resource, "add") ? { href: visit.href(name, "add"), label } : undefined;
    const href = may(visit, resource, "view") ? visit.href(name, "") : add?.href;
    if (href && menu !== false) put(section, { name, label: plural, href, add });
  }
  for (const each of visit.site.pages) {
    const { path: name, label, section = "Tools" } = each;
    if (mayOpen(visit, each)) {
      put(section, { name, label, href: visit.href(name, ""), add: undefined });
    }
  }
  for (const items of sections.values()) items.sort((a, b) => a.label.localeCompare(b.label, "en"));
  return sections;
}
