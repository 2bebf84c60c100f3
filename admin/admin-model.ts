import type { AnyModel, RowOf } from "@crax/db";
import type { AdminModel, AdminModelOptions, AdminUser } from "./types.ts";

export type AnyOptions = AdminModelOptions<
  Record<string, unknown>,
  AdminUser,
  string,
  string,
  string,
  string
>;

const OPTIONS = ("name label plural section menu title list search filters orderBy pageSize " +
  "actions fields readOnly secret reveal inputs extra many sets inlines allow rows guard " +
  "beforeSave afterSave").split(" ");

function snakeCase(name: string): string {
  return name.replace(/(?<=[^\p{Lu}_])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, "_").toLowerCase();
}

/** The names of the form's fields, whether or not they are under headings. */
export function formNames({ fields }: AnyOptions): string[] | undefined {
  return fields && Object.values(fields).flat();
}

/** A misspelt `secret` or `guard` would leave open what it was meant to close. */
function check(model: AnyModel, options: AnyOptions): void {
  const fail = (problem: string) => {
    throw new TypeError(`Cannot put "${model.name}" in the admin: ${problem}`);
  };
  for (const name of Object.keys(options)) {
    if (!OPTIONS.includes(name)) fail(`"${name}" is not one of ${OPTIONS.join(", ")}`);
  }
  const fields = Object.keys((model as { c?: object }).c ?? {});
  const many = Object.keys({ ...model.links, ...options.many });
  const extra = Object.keys(options.extra ?? {});
  const sets = Object.keys(options.sets ?? {});
  for (const name of [...many, ...extra, ...sets]) {
    if (fields.includes(name)) fail(`"${name}" is already a field`);
  }
  const mentions: Record<string, [readonly unknown[] | undefined, string[]?]> = {
    title: [[options.title]],
    list: [options.list?.map((each) => typeof each === "string" ? each : each.orderBy), many],
    search: [options.search?.map((path) => path.split(".")[0])],
    filters: [options.filters, many],
    orderBy: [[options.orderBy?.replace(/^-/, "")]],
    fields: [formNames(options), [...many, ...extra, ...sets]],
    readOnly: [options.readOnly, [...many, ...sets]],
    secret: [options.secret],
    reveal: [options.reveal],
    inputs: [Object.keys(options.inputs ?? {}), extra],
  };
  for (const [option, [names = [], others = []]] of Object.entries(mentions)) {
    for (const name of names) {
      if (typeof name !== "string" || fields.includes(name) || others.includes(name)) continue;
      fail(`"${option}" names "${name}", which is not a field`);
    }
  }
  const { pageSize = 1, actions = {} } = options;
  if (!Number.isInteger(pageSize) || pageSize < 1 || pageSize > 500) {
    fail('"pageSize" must be from 1 to 500');
  }
  for (const name of ["add", "change", "delete"]) {
    if (Object.hasOwn(actions, name)) fail(`an action cannot be named "${name}"`);
  }
}

/** @internal */
export type LinkName<Of extends AnyModel> = string extends keyof Of["links"] ? never
  : keyof Of["links"] & string;

/** Says how the admin lists, edits and guards a model. */
export function adminModel<
  Of extends AnyModel,
  User = AdminUser,
  Many extends string = never,
  Extra extends string = never,
  Sets extends string = never,
>(
  model: Of,
  options: AdminModelOptions<RowOf<Of>, User, Many, Extra, Sets, LinkName<Of>> = {},
): AdminModel {
  if (typeof model?.tableName !== "string") {
    throw new TypeError("Cannot call adminModel(): the first argument is not a model");
  }
  check(model, options as unknown as AnyOptions);
  return { model, name: options.name ?? snakeCase(model.name), options };
}
