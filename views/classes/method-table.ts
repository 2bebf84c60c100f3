import { checkGuardNames } from "./guard-names.ts";

/** A method of a view: on its instances, or a static handler function. */
export interface MethodHandler {
  (this: unknown, request: Request, info: unknown): unknown;
  meta?: Record<string, unknown>;
}

/** By upper-case method. A method that the view serves with no code of its own has no handler. */
export type MethodTable = ReadonlyMap<string, MethodHandler | undefined>;

interface ViewClass {
  readonly name: string;
  readonly prototype: object;
  readonly methods: readonly string[] | undefined;
}

const STANDARD = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "TRACE"];
const tables = new WeakMap<ViewClass, MethodTable>();

/** The nearest class wins, whether its handler is static or not. */
function findHandler(view: ViewClass, name: string): MethodHandler | undefined {
  for (let owner = view; owner.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const holder of [owner, owner.prototype]) {
      const value = Object.getOwnPropertyDescriptor(holder, name)?.value;
      if (typeof value === "function") return value;
    }
  }
}

function buildTable(view: ViewClass): MethodTable {
  checkGuardNames(view, view);
  checkGuardNames(view.prototype, view);
  const { methods = STANDARD } = view;
  const refuse = (state: string) => new TypeError(`Cannot use view ${view.name}: ${state}`);
  if (!Array.isArray(methods) || methods.length === 0) {
    throw refuse('"methods" is not a list of at least one method');
  }
  const table = new Map<string, MethodHandler | undefined>();
  for (const method of methods.map((name: string) => name.toUpperCase())) {
    const handler = findHandler(view, method.toLowerCase());
    if (handler || (method === "GET" && "defaultAnswer" in view.prototype)) {
      table.set(method, handler);
    }
  }
  if (table.size === 0) {
    const names = methods.map((name: string) => `${name.toLowerCase()}()`).join(", ");
    throw refuse(`it defines none of the methods ${names}`);
  }
  return table;
}

/** The methods that a view class serves, worked out once. */
export function methodTable(view: ViewClass): MethodTable {
  let table = tables.get(view);
  if (!table) tables.set(view, table = buildTable(view));
  return table;
}

export function allowHeader(table: MethodTable): { allow: string } {
  const methods = [...table.keys()].flatMap((name) => name === "GET" ? [name, "HEAD"] : name);
  return { allow: [...new Set([...methods, "OPTIONS"])].join(", ") };
}
