/** Makes text safe between tags and in quoted attributes. */
export const escape = (value: string): string =>
  value.replace(/[&<>"']/g, (each) => `&#${each.charCodeAt(0)};`);
