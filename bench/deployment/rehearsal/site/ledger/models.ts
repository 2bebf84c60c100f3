import { field, model } from "@crax/crax";

// The token is not unique, so that a write that the proxy repeated would show as two rows.
export const Entry = model("Entry", { token: field.uuid() });
