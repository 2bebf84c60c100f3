/** What a login form calls its first field, such as "Username or email". */
export function loginLabel(loginFields: readonly string[]): string {
  const words = loginFields.join(" or ").replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}
