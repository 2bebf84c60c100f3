import { z } from "zod";

/** Trimmed text that every database can store. */
export function text(maxLength: number) {
  return z.string().trim()
    .max(maxLength, `Use at most ${maxLength.toLocaleString("en")} characters`)
    .refine((value) => !value.includes("\0") && value.isWellFormed(), "Use valid characters only");
}

export function requiredText(maxLength: number) {
  return text(maxLength).min(1, "This cannot be empty");
}

const Failure = z.object({ errors: z.object({ body: z.array(z.string()) }) })
  .meta({ id: "GenericErrorModel" });

/** The failures that an API operation documents. */
export const failures = {
  401: { description: "The token or the password is missing or wrong", schema: Failure },
  422: { description: "The request is not valid", schema: Failure },
};
export const missing = { 404: { description: "There is no such thing", schema: Failure } };
export const forbidden = { 403: { description: "It belongs to another user", schema: Failure } };
