import type { EndpointSpec } from "../spec.ts";

type Requirement = Record<string, readonly string[]>;

/** The security schemes of a document. Different schemes that share a name are numbered. */
export class SecurityComponents {
  readonly schemes: Record<string, object> = {};

  /** Every source must be satisfied, each by any one of its alternatives. */
  requirements(sources: readonly EndpointSpec[]): Requirement[] | undefined {
    let combined: Requirement[] | undefined;
    for (const { openapi, securitySchemes = {} } of sources) {
      const names = new Map(
        Object.entries(securitySchemes).map(([name, scheme]) => [name, this.#add(name, scheme)]),
      );
      const options = openapi?.security as Requirement[] | undefined;
      if (!options) continue;
      // As in OpenAPI itself, an empty list lifts what was required further out.
      combined = (combined?.length ? combined : [{}]).flatMap((earlier: Requirement) =>
        options.map((option) => {
          const both = { ...earlier };
          for (const [given, scopes] of Object.entries(option)) {
            const name = names.get(given) ?? given;
            both[name] = [...new Set([...both[name] ?? [], ...scopes])];
          }
          return both;
        })
      );
    }
    return combined && [...new Map(combined.map((one) => [JSON.stringify(one), one])).values()];
  }

  #add(wanted: string, scheme: object): string {
    const base = wanted.replace(/[^\w.-]/g, "_");
    for (let count = 1;; count++) {
      const name = count === 1 ? base : base + count;
      if (JSON.stringify(this.schemes[name] ??= scheme) === JSON.stringify(scheme)) return name;
    }
  }
}
