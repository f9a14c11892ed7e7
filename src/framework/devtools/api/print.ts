import { relative } from "node:path";
import { type Declaration, isInternal } from "./declarations.ts";
import type { Entry, FrameworkSource } from "./framework-source.ts";
import type { Hit } from "./search.ts";

/** A declaration with those of its members that are printed. */
interface Shown {
  readonly declaration: Declaration;
  readonly members: readonly Declaration[];
}

const WIDTH = 120;
const SUMMARY_LINES = 8;

const lines = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n");
const isForApps = ({ declarations }: Entry): boolean => !declarations.some(isInternal);
const publicPart = (declaration: Declaration): Shown => ({
  declaration,
  members: declaration.members.filter((member) => !isInternal(member)),
});

/** Each module, with the names that it has for apps. */
export function modulesText(source: FrameworkSource): string {
  const column = Math.max(...source.modules.map(({ length }) => length)) + 2;
  const rows = source.modules.map((module) => {
    const names = source.exports.filter((entry) => entry.module === module && isForApps(entry)).map(({ name }) => name);
    return wrapped(module.padEnd(column), names.join(", "), " ".repeat(column));
  });
  return `${lines(...rows)}\n\nFor a module, an export or a member, run: npm run cli -- api <name>`;
}

/** A module's exports for apps, each with its doc comment and its signature, but without its members. */
export function moduleText(source: FrameworkSource, module: string): string {
  const all = source.exports.filter((entry) => entry.module === module);
  const listed = all.filter(isForApps);
  const hidden = all.length - listed.length;
  const leftOut = hidden > 0 && `// ${hidden} internal ${hidden === 1 ? "export is" : "exports are"} left out.`;
  return [
    `import { … } from "#framework/${module}";`,
    ...listed.map(({ declarations }) => lines(...declarations.map((each) => lines(each.doc, summaryOf(each))))),
    lines(leftOut, "// For an export's members and the types that it names, run: npm run cli -- api <name>"),
  ].join("\n\n");
}

/** An export or a member: the import line, the declaration, what it inherits, and the unexported types that those name. */
export function hitText(source: FrameworkSource, hit: Hit, root: string): string {
  const { entry, member, alsoOn = [] } = hit;
  const shown = shownOf(source, hit);
  const blocks = shown.map((each) => {
    const isInherited = !entry.declarations.includes(each.declaration);
    const note = isInherited && `// ${entry.name} has ${member ? "this" : "these"} from ${each.declaration.name}.`;
    return lines(note, member ? memberText(each) : wholeText(each));
  });
  const { supporting, further } = namedIn(source, shown, member === undefined);
  const types =
    supporting.length > 0 && `// Named above, and not for import:\n${supporting.map(wholeText).join("\n\n")}`;
  const footer = lines(
    alsoOn.length > 0 && wrapped("// Also on: ", alsoOn.join(", "), "// "),
    further.length > 0 && wrapped("// See also: ", further.join(", "), "// "),
  );
  return [headerOf(hit, shown, root), ...blocks, types, footer].filter(Boolean).join("\n\n");
}

function headerOf({ entry, member }: Hit, shown: readonly Shown[], root: string): string {
  const isHidden = !isForApps(entry) || shown.some(({ members }) => members.some(isInternal));
  const title = member ? `${entry.name}.${member}` : entry.name;
  const file = relative(root, entry.declarations[0]?.file ?? root).replaceAll("\\", "/");
  return lines(
    isHidden && `// ${title} is internal: it is there for the framework's own modules, and not for apps.`,
    entry.module
      ? `import ${entry.typeOnly ? "type " : ""}{ ${entry.name} } from "#framework/${entry.module}";`
      : `// ${entry.name} can't be imported. It is declared in ${file}.`,
  );
}

/** The types to print with what is shown, which an app can't import, and the names to look up next. */
function namedIn(
  source: FrameworkSource,
  shown: readonly Shown[],
  withHeads: boolean,
): { supporting: Shown[]; further: string[] } {
  const printed = new Set(shown.map(({ declaration }) => declaration));
  const isImportable = (each: Declaration): boolean => source.exportOf(each) !== undefined && !isInternal(each);
  const namedBy = ({ declaration, members }: Shown, withHead: boolean): Declaration[] =>
    [...(withHead ? [declaration] : []), ...members].flatMap((each) => source.namedBy(each, declaration));

  const named = shown.flatMap((each) => namedBy(each, withHeads));
  // A type would say little without those that it extends, up to one that can be looked up.
  const withBases = new Set(named.flatMap((each) => source.lineageOf(each, isImportable)));
  const supporting = [...withBases].filter((each) => !isImportable(each) && !printed.has(each)).map(publicPart);
  for (const { declaration } of supporting) printed.add(declaration);
  const further = [...named, ...supporting.flatMap((each) => namedBy(each, true))].filter((each) => !printed.has(each));
  return { supporting, further: [...new Set(further.map((each) => source.exportOf(each)?.name ?? each.name))] };
}

// A member is shown where it is first declared, since that one overrides those further up.
function shownOf(source: FrameworkSource, { entry, member }: Hit): Shown[] {
  const taken = new Set<string>();
  const lineage = entry.declarations.flatMap((each) => source.lineageOf(each));
  return lineage.flatMap((declaration) => {
    const members = declaration.members.filter(
      (each) => !taken.has(each.name) && (member ? each.name === member : !isInternal(each)),
    );
    for (const { name } of declaration.members) taken.add(name);
    const isAskedFor = !member && entry.declarations.includes(declaration);
    return isAskedFor || members.length > 0 ? [{ declaration, members }] : [];
  });
}

function wholeText(shown: Shown): string {
  const { doc, kind, signature } = shown.declaration;
  if (kind === "type") return lines(doc, signature);
  if (kind !== "function" && kind !== "value") return lines(doc, memberText(shown));
  return [lines(doc, signature), ...shown.members.map((each) => lines(each.doc, each.signature))].join("\n\n");
}

function memberText({ declaration: { kind, name, signature }, members }: Shown): string {
  const text = lines(...members.map((each) => lines(each.doc, each.signature)));
  if (kind === "function" || kind === "value") return text;
  const head = kind === "type" ? `type ${name} =` : signature;
  const braces = text === "" ? "{}" : `{\n${text.replace(/^/gm, "  ")}\n}`;
  // After an `extends` on a line of its own, the formatter gives the brace one too.
  return `${head}${/\n .*$/.test(head) ? "\n" : " "}${braces}`;
}

function summaryOf({ kind, signature }: Declaration): string {
  if (kind === "function") return signature;
  if (kind !== "type" && kind !== "value") return `${signature} { … }`;
  return signature.split("\n").length > SUMMARY_LINES ? signature.replace(/\n.*/s, " …") : signature;
}

function wrapped(start: string, text: string, indent: string): string {
  const rows = text.match(new RegExp(`\\S.{0,${WIDTH - start.length - 1}}(?= |$)`, "g")) ?? [];
  return (start + rows.join(`\n${indent}`)).trimEnd();
}
