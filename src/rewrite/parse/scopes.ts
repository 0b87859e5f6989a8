import { eachNode, functionParts, isFunction, type Node, patternNames, withoutLabels } from "./ast.ts";

export function declarationNames(declaration: Node): string[] {
  const declarators = declaration.declarations ?? declaration.decls ?? [];
  return declarators.flatMap((declarator) => patternNames(declarator.id));
}

/** Visits the statements of one function's body, at any depth of blocks. */
export function eachOwnStatement(statements: Node[], visit: (statement: Node) => void): void {
  for (const statement of statements) {
    eachNode(statement, (node) => {
      if (node.type.endsWith("Expression") || node.type === "VariableDeclarator") return false;
      visit(node);
      return node.type !== "FunctionDeclaration" && node.type !== "ClassDeclaration";
    });
  }
}

/** The names that `var` declares in a body. */
export function varNames(statements: Node[]): string[] {
  const names = new Set<string>();
  eachOwnStatement(statements, (node) => {
    if (node.type === "VariableDeclaration" && node.kind === "var") {
      declarationNames(node).forEach((name) => names.add(name));
    }
  });
  return [...names];
}

/** The functions that a list of statements declares directly. */
export function declaredFunctions(statements: Node[]): Node<"FunctionDeclaration">[] {
  return statements.map(withoutLabels).filter((statement) => statement.type === "FunctionDeclaration");
}

/** The names that `let`, `const`, `using` and `class` declare directly in a list of statements. */
export function lexicalNames(statements: Node[]): string[] {
  return statements.flatMap((node) => {
    if (node.type === "ClassDeclaration") return [node.identifier.value];
    const lexical = node.type === "UsingDeclaration" || (node.type === "VariableDeclaration" && node.kind !== "var");
    return lexical ? declarationNames(node) : [];
  });
}

/** The statements that share the scope which a block or a `switch` opens. */
export function scopeStatements(node: Node): Node[] {
  return node.type === "SwitchStatement" ? node.cases.flatMap((clause) => clause.consequent) : node.stmts ?? [];
}

const known = new WeakMap<Node, Set<string>>();

/** The names that `node` binds for the code inside it. */
export function boundNames(node: Node): Set<string> {
  let names = known.get(node);
  if (!names) known.set(node, names = new Set(findBoundNames(node)));
  return names;
}

function findBoundNames(node: Node): string[] {
  if (isFunction(node)) {
    const own = node.type === "FunctionExpression" && node.identifier ? [node.identifier.value] : [];
    return [...own, ...functionParts(node).params.flatMap(patternNames)];
  }
  switch (node.type) {
    case "FunctionBody":
    case "StaticBlock": {
      const statements = node.stmts ?? node.body.stmts;
      const names = [...varNames(statements), ...lexicalNames(statements)];
      eachOwnStatement(statements, (own) => own.type === "FunctionDeclaration" && names.push(own.identifier.value));
      return names;
    }
    case "BlockStatement":
    case "SwitchStatement": {
      const statements = scopeStatements(node);
      return [...lexicalNames(statements), ...declaredFunctions(statements).map((own) => own.identifier.value)];
    }
    case "ForStatement":
      return node.init ? lexicalNames([node.init]) : [];
    case "ForInStatement":
    case "ForOfStatement":
      return lexicalNames([node.left]);
    case "CatchClause":
      return patternNames(node.param);
    case "ClassExpression":
      return node.identifier ? [node.identifier.value] : [];
    default:
      return [];
  }
}
