import type { Span } from "./span.ts";

/** Something that a file declares, or a member of it. Each overload is one. */
export interface Declaration {
  readonly name: string;
  readonly kind: "function" | "class" | "interface" | "type" | "object" | "value";
  /** The path of the file, in which the names that it uses are looked up. */
  readonly file: string;
  readonly doc: string;
  /** With no function bodies. For a class, an interface or an object, it stops before the members. */
  readonly signature: string;
  readonly typeParameters: readonly string[];
  /** The public ones. */
  readonly members: Declaration[];
  /** The types that it extends, that a type alias joins with `&`, or the objects that an object spreads. */
  readonly bases: readonly Span[];
}

type Parts = Pick<Declaration, "kind" | "signature"> & Partial<Pick<Declaration, "members" | "bases">> & Generic;
/** What follows the name, which is where type parameters are. */
type Generic = { generic?: Span };

const STATEMENT = /^(export )?(?:declare |abstract |async )*(function|class|interface|type|const|let)[ *]+([\w$]+)/;
const MEMBER =
  /^(?:(?:protected|static|readonly|declare|override|abstract|async|get|set) )*\*?([\w$]+|\[[^\]]*\]|"[^"]*")?\??/;
const HIDDEN = /^(?:\w+ )*\*?#|^private |^static \{/;
const ASSIGNMENT = /(?<=\s)=\s/y;

export const isInternal = ({ doc }: Declaration): boolean => /@internal\b/.test(doc);

/** What a file's statements declare. A property given to a function, as in `sql.id = ...`, is a member of it. */
export function declarationsOf(statements: readonly Span[], file: string): Declaration[] {
  const declared: Declaration[] = [];
  for (const statement of withoutImplementations(statements)) {
    const [head, exported = "", keyword, name] = STATEMENT.exec(statement.outline) ?? [];
    const [target, owner, property] = /^([\w$]+)\.([\w$]+) =\s/.exec(statement.outline) ?? [];
    if (head && name) {
      const [start, rest] = [head.slice(exported.length), statement.slice(head.length)];
      const parts =
        keyword === "function"
          ? method(start, rest)
          : keyword === "class" || keyword === "interface"
            ? shape(keyword, statement.slice(exported.length), rest, file)
            : keyword === "type"
              ? alias(statement.slice(exported.length), rest, file)
              : variable(name, rest, file, declared);
      declared.push(declaration(name, statement, file, parts));
    } else if (target && property) {
      const parts = assigned(`${owner}.${property}`, " = ", statement.slice(target.length));
      declared.findLast((each) => each.name === owner)?.members.push(declaration(property, statement, file, parts));
    }
  }
  return declared;
}

function declaration(name: string, { doc }: Span, file: string, { generic, ...parts }: Parts): Declaration {
  const listed = generic?.outline.startsWith("<") ? generic.inside(0).split(/,/y) : [];
  const typeParameters = listed.flatMap(({ outline }) => /[A-Z]\w*/.exec(outline) ?? []);
  return { name, file, doc, typeParameters, members: [], bases: [], ...parts };
}

// After overloads, the signature that has the body is one that callers can't use.
function withoutImplementations(pieces: readonly Span[]): Span[] {
  const heads = pieces.map(({ outline }) => /^[\w$ *]+(?=[(<])/.exec(outline)?.[0].replace(/async |\*/g, ""));
  return pieces.filter((piece, index) => !heads[index] || heads[index] !== heads[index - 1] || bodyOf(piece) < 0);
}

/** Where the braces that end a function, a class or an interface open, or -1. A type's braces follow an operator. */
function bodyOf(piece: Span): number {
  const open = piece.outline.endsWith("}") ? piece.indexesOf(/\{/y).at(-1) : undefined;
  return open === undefined || /([:|&?]|=>|\bis)\s*$/.test(piece.outline.slice(0, open)) ? -1 : open;
}

function method(start: string, rest: Span): Parts {
  const body = bodyOf(rest);
  return callable(start, body < 0 ? rest : rest.slice(0, body));
}

// `call` is the type parameters, the parameters and the return type.
function callable(start: string, call: Span): Parts {
  const parameters = call.inside(call.indexesOf(/\(/y)[0] ?? 0).split(/,/y);
  const defaults = parameters.flatMap((each) => each.indexesOf(ASSIGNMENT).map((equals) => each.slice(equals + 1)));
  return { kind: "function", signature: `${start}${call.without(defaults.flatMap(bodiesIn))};`, generic: call };
}

function shape(kind: "class" | "interface", whole: Span, rest: Span, file: string): Parts {
  const body = bodyOf(rest);
  const [from] = rest.indexesOf(/\bextends\s/y);
  const [to = body] = rest.indexesOf(/\bimplements\s/y);
  return {
    kind,
    signature: whole.slice(0, bodyOf(whole)).text,
    generic: rest,
    members: membersOf(rest.inside(body), file),
    bases: from === undefined ? [] : rest.slice(from + "extends".length, to).split(/,/y),
  };
}

function alias(whole: Span, rest: Span, file: string): Parts {
  const type = rest.slice((rest.indexesOf(/=/y)[0] ?? 0) + 1);
  // A union, a conditional type or a function has no members of its own.
  const parts = type.indexesOf(/[|?]|=>/y).length > 0 ? [] : type.split(/&/y);
  const isLiteral = ({ outline }: Span): boolean => outline.startsWith("{") && outline.endsWith("}");
  return {
    kind: "type",
    signature: `${whole.text};`,
    generic: rest,
    members: parts.filter(isLiteral).flatMap((part) => membersOf(part.inside(0), file)),
    bases: parts.filter((part) => !isLiteral(part)),
  };
}

function membersOf(body: Span, file: string): Declaration[] {
  const visible = body.statements().filter(({ outline }) => !HIDDEN.test(outline));
  const members = withoutImplementations(visible).map((piece) => {
    const { start, name, rest } = headOf(piece);
    return declaration(name, piece, file, /^[(<]/.test(rest.outline) ? method(start, rest) : field(start, rest));
  });
  // A protected one with a doc comment is there to be overridden.
  return members.filter(({ signature, doc }) => doc || !signature.startsWith("protected "));
}

function headOf(member: Span): { start: string; name: string; rest: Span } {
  const [start = "", name = ""] = MEMBER.exec(member.text) ?? [];
  return { start, name: name.replaceAll('"', ""), rest: member.slice(start.length) };
}

// `rest` is `: Type`, `= value` or both. Where there is a type, the value adds nothing.
function field(start: string, rest: Span, startOfFunction: string = start): Parts {
  const [equals] = rest.indexesOf(ASSIGNMENT);
  if (equals !== 0) return { kind: "value", signature: `${start}${rest.slice(0, equals).text};` };
  return assigned(start, " = ", rest.slice(1), startOfFunction);
}

function variable(name: string, rest: Span, file: string, earlier: readonly Declaration[]): Parts {
  if (!/^=\s*\{/.test(rest.outline)) return field(`const ${name}`, rest, `function ${name}`);
  const properties = rest.inside(rest.outline.indexOf("{")).split(/,/y);
  const members = properties.flatMap((property) => propertyOf(property, file, earlier));
  const bases = properties.filter(({ outline }) => outline.startsWith("...")).map((spread) => spread.slice(3));
  return { kind: "object", signature: `const ${name} =`, members, bases };
}

function propertyOf(property: Span, file: string, earlier: readonly Declaration[]): Declaration[] {
  const { start, name, rest } = headOf(property);
  const value = rest.outline.startsWith(":") ? rest.slice(1) : undefined;
  const named = earlier.filter((each) => each.kind === "function" && each.name === (value ?? property).outline);
  if (named.length > 0) {
    return named.map((each, index) => ({
      ...each,
      name,
      doc: (index === 0 && property.doc) || each.doc,
      signature: each.signature.replace(/function[ *]+[\w$]+/, () => name),
    }));
  }
  const parts: Parts = value
    ? assigned(start, ": ", value)
    : /^[(<]/.test(rest.outline)
      ? method(start, rest)
      : { kind: "value", signature: `${property.text};` };
  const signature = parts.kind === "value" ? parts.signature.replace(/;$/, ",") : parts.signature;
  return [declaration(name, property, file, { ...parts, signature })];
}

// An arrow function is shown as a signature. Any other value is shown as written, which tells its type.
function assigned(start: string, operator: string, value: Span, startOfFunction: string = start): Parts {
  const [arrow] = value.indexesOf(/=>/y);
  const opening = /^(?:async )?(?:function[ *]+[\w$]*)?(?=[(<])/.exec(value.outline)?.[0];
  if (opening?.includes("function")) return method(startOfFunction, value.slice(opening.length));
  if (opening !== undefined && arrow !== undefined)
    return callable(startOfFunction, value.slice(opening.length, arrow));
  return { kind: "value", signature: `${start}${operator}${value.without(bodiesIn(value))};` };
}

/** The bodies of the outermost functions in a value, at any depth. */
function bodiesIn(value: Span): Span[] {
  const [arrow] = value.indexesOf(/=>/y);
  if (arrow !== undefined) return [value.slice(arrow + 2)];
  if (bodyOf(value) > 0) return [value.slice(bodyOf(value))];
  return value.indexesOf(/[([{]/y).flatMap((open) => value.inside(open).split(/,/y).flatMap(bodiesIn));
}
