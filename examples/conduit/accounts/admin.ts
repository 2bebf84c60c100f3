import { adminModel } from "@crax/crax";
import { ApiToken, Avatar, Follow } from "./models.ts";

export default [
  // The site serves a picture under its stored type, so only the upload page may write one.
  adminModel(Avatar, { list: ["account_id", "type"], allow: ["delete"] }),
  adminModel(ApiToken, { label: "API token", secret: ["digest"], list: ["account_id", "expires"] }),
  adminModel(Follow, { menu: false }),
];
