// The parts of TypeScript that exist at run time.
import { directives, type Node, patternNames, variable } from "../ast.ts";
import { ParseFailure } from "../parser.ts";
import { declarationNames } from "../scopes.ts";
import type { Stripper } from "./strip-types.ts";

const USABLE_NAME =
  /^(?!(?:break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|new|null|return|super|switch|this|throw|true|try|typeof|var|void|while|with|await|yield|let|static|public|private|protected|package|interface|implements|eval|arguments)$)[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

/** An enum or a namespace adds to an earlier declaration of its name, and sees the members of that. */
function declare(node: Node, { declared, outermost }: Stripper): { declaration: string; members: string[] } {
  const earlier = declared.get(variable(node.id));
  if (earlier) return { declaration: "", members: earlier };
  const members: string[] = [];
  declared.set(variable(node.id), members);
  return { declaration: `${outermost.has(node) ? "var" : "let"} ${node.id.value}`, members };
}

/** `enum E { A, B = A + 2 }` fills an object member by member. Each is also a constant, for the members after it. */
export function lowerEnum(node: Node, stripper: Stripper): void {
  const name: string = node.id.value;
  const { declaration, members } = declare(node, stripper);
  let position = node.start;
  let pending = `${declaration};(($enum,$last)=>{const{${members}}=$enum;`;
  for (const member of node.members) {
    const key = JSON.stringify(member.id.value);
    const isUsable = USABLE_NAME.test(member.id.value);
    if (isUsable) members.push(member.id.value);
    const opening = `${isUsable ? `const ${member.id.value}=` : ""}$enum[${key}]=$last=(`;
    const closing = `);if(typeof $last!=="string")$enum[$last]=${key};`;
    if (!member.init) pending += `${opening}$last+1${closing}`;
    else {
      stripper.blank({ start: position, end: member.init.start }, pending + opening);
      stripper.visit(member.init);
      position = member.init.end;
      pending = closing;
    }
  }
  stripper.blank(
    { start: position, end: node.end },
    `${pending}})(${declaration ? `${name}={...${name}}` : name},-1);`,
  );
}

/** `namespace N { export const a = 1 }` runs its body in a function, which copies what is exported to `N`. */
export function lowerNamespace(node: Node, stripper: Stripper): void {
  if (node.body.type !== "TsModuleBlock") {
    throw new ParseFailure("A namespace cannot have a dotted name here: nest one namespace in another", node.start);
  }
  const name: string = node.id.value;
  const { declaration: head, members } = declare(node, stripper);
  const opening = `${head};(($namespace,{${members}}=$namespace)=>(()=>`;
  stripper.blank({ start: node.start, end: node.body.start }, opening);
  stripper.edits.wrap(node, "", `)())(${name}??={});`);
  for (const statement of node.body.body) {
    const declaration: Node | undefined = statement.declaration;
    stripper.outermost.add(declaration ?? statement);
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
      // An inner enum or namespace goes on from the one that an earlier block exported.
      const resumed = declaration.id && members.includes(names[0]) && !stripper.declared.has(variable(declaration.id));
      stripper.blank(
        { start: statement.start, end: statement.start + "export".length },
        resumed ? `;var ${names[0]}=$namespace.${names[0]};` : ";",
      );
      members.push(...names.filter((own) => !members.includes(own)));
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
