import { z } from "zod";
import { requiredText, text } from "../schemas.ts";

export const NewPassword = z.string().min(8, "Use at least 8 characters").max(200);

export const Credentials = z.object({
  email: requiredText(254),
  password: z.string().min(1, "This cannot be empty").max(200),
});

export const Registration = z.object({
  username: text(40).regex(/^[\w-]+$/, "Use letters, digits, hyphens and underscores"),
  email: text(254).toLowerCase().regex(z.regexes.email, "This is not an email address"),
  password: NewPassword,
});

export const Details = Registration.omit({ password: true }).extend({ bio: text(500) });

export const AccountChanges = Details.extend({
  password: NewPassword,
  image: text(500).refine(
    (url) => url === "" || (/^https?:\/\//.test(url) && URL.canParse(url)),
    "Use an http or https URL",
  ),
}).partial();

export const Profile = z.object({
  username: z.string(),
  bio: z.string(),
  image: z.string(),
  following: z.boolean(),
}).meta({ id: "Profile" });
