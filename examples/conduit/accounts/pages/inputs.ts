/** What the account pages' inputs need beside their schemas. */
export const username = { attributes: { autocomplete: "nickname" } };
export const email = { input: "email", attributes: { autocomplete: "email" } };
export const password = { attributes: { autocomplete: "current-password" } };
export const newPassword = {
  help: "At least 8 characters.",
  attributes: { autocomplete: "new-password" },
};
