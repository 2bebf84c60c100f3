// Edits to a generated models file, of the kinds that a team makes after adopting its tables.

const escaped = (text) => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");

/** The first column that passes `test`, is in no key, and is not named in any SQL of its model. */
function freeColumn({ metadata }, test) {
  const { columns, primaryKey, foreignKeys, checks, indexes } = metadata;
  const sql = JSON.stringify([
    checks.map(({ sql }) => sql),
    indexes.map(({ where, expression }) => [where, expression]),
    columns.map(({ generated }) => generated),
  ]);
  const keyed = [primaryKey, ...foreignKeys].flatMap((key) => key.columns);
  return columns.find((column) =>
    /^[a-z]\w*$/i.test(column.name) && !column.field && !column.generated &&
    !keyed.includes(column.name) && !sql.includes(column.name) && test(column)
  );
}

/** Changes the calls that make a field. */
function editField(block, column, change) {
  const chain = `(?<=^( {2}| {4})${
    escaped(column?.name ?? "")
  }: )field[^]*?(?=,\\n(\\1[^ .\\]})]| {0,2}\\}))`;
  return column ? block.replace(new RegExp(chain, "m"), change) : block;
}

function addFields(block, lines) {
  return block.replace(/(?<=model\(\s*"[^"]*",\s*\{)/, `\n  ${lines.join("\n  ")}\n`);
}

/**
 * Each takes a model's source and gives it back changed, with any flags for `makemigrations`.
 * `ignoring` matches all that the change may alter in a dump.
 */
export const edits = {
  widen: {
    ignoring: /(?<=char\w*( varying)? ?\( ?)\d+| +(?=\t)/gi,
    edit(block, model) {
      const column = freeColumn(model, ({ kind, length }) => kind === "string" && length < 200);
      return editField(block, column, (calls) => calls.replace(/\d+/, (n) => Number(n) + 7));
    },
  },
  nullability: {
    ignoring: /\s+(not null|default null|null)\b/gi,
    edit(block, model) {
      const column = freeColumn(model, ({ nullable }) => !nullable);
      return editField(block, column, (calls) => `${calls}.nullable()`);
    },
  },
  index: {
    edit(block, model) {
      const column = freeColumn(
        model,
        ({ kind }) => ["string", "integer", "datetime"].includes(kind),
      );
      return editField(block, column, (calls) => `${calls}.index()`);
    },
  },
  "add column": {
    edit: (block) =>
      addFields(block, [
        "added_note: field.string(30).nullable(),",
        "added_count: field.integer().default(3),",
      ]),
  },
  "foreign key": {
    edit(block, _model, { target }) {
      return addFields(block, [`added_link: field.foreignKey(() => ${target.name}).nullable(),`]);
    },
  },
  "rename column": {
    edit(block, model, { flags, isNamed }) {
      const column = freeColumn(model, ({ name }) => !name.startsWith("added_") && !isNamed(name));
      if (column) flags.push("--rename", `${model.tableName}.${column.name}=renamed`);
      return editField(block, column, (calls) => `${calls}.column("renamed")`);
    },
  },
  "rename table": {
    edit(block, { tableName }, { flags, isNamed }) {
      if (flags.length >= 6 || isNamed(tableName) || tableName.length > 50) return block;
      flags.push("--rename", `${tableName}=${tableName}_new`);
      return block.replace(/(?<=tableName: "[^"]*)"/, '_new"');
    },
  },
};

/** Applies an edit to each of the chosen models in a file's source. */
export function applyEdit(source, { edit }, { models, ...context }) {
  const flags = [];
  let changed = 0;
  const blocks = source.split(/(?=^export const )/m).map((block) => {
    const model = models.find(({ name }) => block.startsWith(`export const ${name} =`));
    const edited = model ? edit(block, model, { flags, ...context }) : block;
    if (edited !== block) changed++;
    return edited;
  });
  return { source: blocks.join(""), flags, changed };
}
