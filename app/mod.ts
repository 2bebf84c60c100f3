export { Crax, type CraxState, type CraxUser } from "./crax.ts";
export { type CraxConfig, type CraxPart, type CraxUsers, defineConfig } from "./settings/config.ts";
export { loadEnv } from "./settings/env.ts";
export { CraxConfigError } from "./settings/error.ts";
export { createUser } from "./users/create-user.ts";
export { requireUser } from "./users/require-user.ts";
export { User, type UserModel, type UserRow } from "./users/user.ts";
