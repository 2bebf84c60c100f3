import { BaseView } from "./base-view.ts";
import { andThen } from "./default-status.ts";

/** A view that answers GET with its `context` as JSON, unless `get` returns something else. */
export class JSONView<
  Params = Record<string, unknown>,
  State = Record<string, unknown>,
  Context = Record<string, unknown>,
> extends BaseView<Params, State, Context> {
  /** Gives the value to send, after `get` has run. If it gives nothing, `context` is sent. */
  createContext(): unknown {
    return this.context;
  }

  /** The answer to a GET for which `get` is missing or returns nothing. */
  protected defaultAnswer(): unknown {
    return andThen(this.createContext(), (created) => {
      const value = created === undefined ? this.context ?? null : created;
      // The router would send a string as plain text.
      return typeof value === "string" ? Response.json(value) : value;
    });
  }
}
