// The parts of TypeScript that exist at run time.
import { directives, type Node, patternNames } from "../ast.ts";
import { ParseFailure } from "../parser.ts";
import { declarationNames } from "../scopes.ts";
import type { Stripper } from "./strip-types.ts";

const USABLE_NAME =
  /^(?!(?:break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|new|null|return|super|switch|this|throw|true|try|typeof|var|void|while|with|await|yield|let|static|public|private|protected|package|interface|implements|eval|arguments)$)[a-zA-Z_$][\w$]*$/;

/** `enum E { A, B = A + 2 }` fills an object member by member. Each is also a constant, for the members after it. */
export function lowerEnum(node: Node, stripper: Stripper): void {
  const name: string = node.id.value;
  const start = `var ${name};(($enum,$last)=>{`;
  let position = node.start;
  let pending = start;
  for (const member of node.members) {
    const key = JSON.stringify(member.id.value);
    const opening = `${USABLE_NAME.test(member.id.value) ? `const ${member.id.value}=` : ""}$enum[${key}]=$last=(`;
    const closing = `);if(typeof $last!=="string")$enum[$last]=${key};`;
    if (!member.init) pending += `${opening}$last+1${closing}`;
    else {
      stripper.blank({ start: position, end: member.init.start }, pending + opening);
      stripper.visit(member.init);
      position = member.init.end;
      pending = closing;
    }
  }
  stripper.blank({ start: position, end: node.end }, `${pending}})(${name}={...${name}},-1);`);
}

/** `namespace N { export const a = 1 }` runs its body in a function, which copies what is exported to `N`. */
export function lowerNamespace(node: Node, stripper: Stripper): void {
  if (node.body.type !== "TsModuleBlock") {
    throw new ParseFailure("A namespace cannot have a dotted name here: nest one namespace in another", node.start);
  }
  const name: string = node.id.value;
  stripper.blank({ start: node.start, end: node.body.start }, `var ${name};(($namespace)=>`);
  stripper.edits.wrap(node, "", `)(${name}??={});`);
  for (const statement of node.body.body) {
    const declaration: Node | undefined = statement.declaration;
    if (!declaration || stripper.isOnlyType(statement)) stripper.visit(statement);
    else {
      const names = declaration.declarations
        ? declarationNames(declaration)
        : [(declaration.identifier ?? declaration.id).value];
      const assignable = declaration.kind === "let" || declaration.kind === "var";
      const exports = names.map((own) =>
        assignable
          ? `Object.defineProperty($namespace,"${own}",{get:()=>${own},set($value){${own}=$value},enumerable:true});`
          : `$namespace.${own}=${own};`
      );
      stripper.edits.wrap(statement, "", `;${exports.join("")}`);
      stripper.blank({ start: statement.start, end: statement.start + "export".length }, ";");
      stripper.visit(declaration);
    }
  }
}

/** `constructor(private a)` assigns `this.a` first of all, or just after `super()`. */
export function lowerParameterProperties(constructor: Node, { edits }: Stripper): void {
  const properties: Node[] = constructor.params.filter((param: Node) => param.type === "TsParameterProperty");
  if (properties.length === 0) return;
  const assignments = properties.flatMap(({ param }) => patternNames(param)).map((name) => `this.${name}=${name};`);
  const statements: Node[] = constructor.body.stmts;
  const after = statements.find(({ expression }) => expression?.callee?.type === "Super") ??
    directives(statements).at(-1);
  edits.insert(after?.end ?? constructor.body.start + 1, `;${assignments.join("")}`);
}
