import ts from "typescript";

function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isModuleDeclaration(node)) return node.name;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
    return node.arguments[0];
  }
}

/**
 * Replaces each literal module specifier. Computed ones and text that only looks like an import
 * stay: they name the user's own `.ts` files, which TypeScript's rewriting would turn into `.js`.
 */
export function rewriteSpecifiers({ path, text }, replace) {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  const literals = [];
  ts.forEachChild(file, function visit(node) {
    const specifier = specifierOf(node);
    if (specifier && ts.isStringLiteralLike(specifier)) literals.push(specifier);
    ts.forEachChild(node, visit);
  });
  return literals.reduceRight(
    (result, literal) =>
      result.slice(0, literal.getStart(file)) + JSON.stringify(replace(literal.text)) +
      result.slice(literal.end),
    text,
  );
}
