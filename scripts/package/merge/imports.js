import { markers } from "./lines.js";
import { LINE_WIDTH } from "./statements.js";

/** Stands for a file's imports while the rest of it is merged. */
const PLACEHOLDER = 'const imports = "\0";\n';

const IMPORT = /import\s+(?:([^"';]*?)\s*from\s*)?["']([^"'\n]+)["'][^;\n]*;?[ \t]*(?:\/\/.*)?\n/.source;
const COMMENTS = /(?:[ \t]*(?:\/\/.*|\/\*.*\*\/)?\n)*/.source;

/** Each import in some code, with the names that it brings: `name` as this file knows it, and `exported` as its source does. */
export function importsOf(code) {
  return Array.from(code.matchAll(new RegExp(`^${IMPORT}`, "gm")), ({ 0: text, 1: clause = "", 2: from, index }) => {
    const [, allTypes, list] = /^(type\s+)?\{([^/]*)\}$/.exec(clause) ?? [];
    const names = Array.from(list?.matchAll(/(type\s+)?([\w$]+)(?:\s+as\s+([\w$]+))?/g) ?? [], (match) => {
      return { name: match[3] ?? match[2], exported: match[2], from, isType: Boolean(allTypes ?? match[1]) };
    });
    // Any other kind of import is kept whole.
    const whole = { name: /([\w$]+)$/.exec(clause)?.[1] ?? text, from, text };
    return { text, from, index, names: list === undefined ? [whole] : names };
  });
}

/** Takes a file's longest run of imports out of it, and leaves a placeholder in the `body`. */
export function splitImports(code) {
  const runs = [...code.matchAll(new RegExp(`^${IMPORT}(?:${COMMENTS}${IMPORT})*`, "gm"))];
  const [run] = runs.sort((a, b) => b[0].length - a[0].length);
  if (!run) return { body: code, statements: [], names: new Map() };
  let end = 0;
  const statements = importsOf(run[0]).map((each) => {
    const lead = run[0].slice(end, each.index);
    end = each.index + each.text.length;
    return { ...each, lead };
  });
  const names = new Map(statements.flatMap((each) => each.names).map((each) => [each.name, each]));
  return { body: code.slice(0, run.index) + PLACEHOLDER + code.slice(run.index + run[0].length), statements, names };
}

/** Puts imports back in a body, in the formatter's order and form. Those that `own` has already keep their text and comments. */
export function joinImports(body, names, own, conflicts = "") {
  const statements = [...new Set([...names, ...own.statements].map(({ from }) => from))].sort(bySource).map((from) => {
    const wanted = names.filter((each) => each.from === from);
    const old = own.statements.filter((each) => each.from === from);
    const had = old.flatMap((each) => each.names);
    if (had.length === wanted.length && wanted.every((each) => had.some((other) => isSame(each, other))))
      return old.map(({ lead, text }) => lead + text).join("");
    const listed = wanted.filter(({ text }) => !text);
    const whole = wanted.flatMap(({ text }) => text ?? []);
    return [...old.map(commentsOf), ...whole, listed.length > 0 ? statementFor(listed) : ""].join("");
  });
  const block = statements.join("") + conflicts;
  if (!body.includes(PLACEHOLDER)) return block + (block && "\n") + body;
  return block
    ? body.replaceAll(PLACEHOLDER, () => block)
    : body.replace(`${PLACEHOLDER}\n`, "").replace(PLACEHOLDER, "");
}

/** How often code has a name, other than in a comment, in a string or as a property. */
export function usesOf(body, name) {
  if (!/^[\w$]+$/.test(name)) return 0;
  const code = body.replace(/"(?:\\.|[^"\\\n])*"|^\s*(?:\/\*|\*).*|(?<!\S)\/\/.*/gm, (text) =>
    text.includes("${") ? text : '""',
  );
  const word = name.replaceAll("$", "\\$");
  const asProperty = String.raw`(?<=(?:^|[{,;]|readonly)\s*)${word}\??:`;
  return code.match(new RegExp(String.raw`(?<![\w$]|[^.]\.)(?!${asProperty})${word}(?![\w$])`, "gm"))?.length ?? 0;
}

/** Gives a merged body the imports that it needs, from those of the three versions, which `splitImports` made. */
export function mergeImports(body, base, ours, theirs) {
  const elsewhere = importsOf(body).flatMap(({ names }) => names.map(({ name }) => name));
  const names = [];
  let conflicts = "";
  for (const name of new Set([...ours.names.keys(), ...theirs.names.keys()])) {
    const [old, own, fresh] = [base, ours, theirs].map((version) => version.names.get(name));
    const holders = [own && ours, fresh && theirs].filter(Boolean);
    const uses = usesOf(body, name);
    // An import whose use can't be seen, such as one for its effects, goes only if a side has removed it.
    const isSeen = holders.some((version) => usesOf(version.body, name) > 0);
    if (elsewhere.includes(name) || (isSeen ? uses === 0 : old && holders.length < 2)) continue;

    const chosen = own && fresh ? sourceOf(old, own, fresh) : (own ?? fresh);
    const isDeclared = isSeen && declares(body, name);
    // One side has replaced the import with a declaration of its own.
    if (isDeclared && holders.length === 1 && hasSameSource(chosen, old)) continue;
    if (!chosen || isDeclared) {
      conflicts += markers(...[own, fresh].map((each) => (each ? statementFor([each]) : "")));
      continue;
    }
    // It is only a type if it is so for each side whose uses of it are in the result.
    const deciding = holders.filter((version) => usesOf(version.body, name) === uses);
    const isType = (deciding.length === 1 ? deciding : holders).every((version) => version.names.get(name).isType);
    names.push({ ...chosen, isType });
  }
  return joinImports(body, names, ours, conflicts);
}

const declares = (body, name) =>
  new RegExp(`^(export )?(async )?(function|const|let|class|type|interface) ${name}\\b`, "m").test(body);
const hasSameSource = (a, b) => a.from === b?.from && a.exported === b.exported && a.text === b.text;
const isSame = (a, b) => a.name === b.name && hasSameSource(a, b) && Boolean(a.isType) === Boolean(b.isType);

function sourceOf(old, own, fresh) {
  if (hasSameSource(own, old) || hasSameSource(own, fresh)) return fresh;
  if (hasSameSource(fresh, old)) return own;
  // A module goes on offering what has moved to another.
  const isFrameworks = [own, fresh].every(({ from }) => from.startsWith("#framework/"));
  return isFrameworks && own.exported === fresh.exported ? fresh : undefined;
}

/** The comments above an import and at its end, which stay when the import is rewritten or removed. */
const commentsOf = ({ lead, text }) => (lead.trim() && lead) + (/(?<=;\s*)\/\/.*\n$/.exec(text)?.[0] ?? "");

function statementFor(names) {
  if (names[0].text) return names[0].text;
  const allTypes = names.every(({ isType }) => isType);
  const items = names
    .toSorted((a, b) => naturally(a.name, b.name))
    .map(
      ({ name, exported, isType }) =>
        `${isType && !allTypes ? "type " : ""}${exported === name ? "" : `${exported} as `}${name}`,
    );
  const [start, end] = [`import ${allTypes ? "type " : ""}{`, `} from "${names[0].from}";`];
  const line = `${start} ${items.join(", ")} ${end}`;
  if (line.length <= LINE_WIDTH || items.length === 1) return `${line}\n`;
  return `${start}\n${items.map((item) => `  ${item},\n`).join("")}${end}\n`;
}

// Biome's order: Node's modules, packages, the framework's modules, and then the project's files, the farthest first.
function bySource(a, b) {
  const kindOf = (from) => [/^node:/, /^[^#.]/, /^#/, /^\.\./, /^\./].findIndex((start) => start.test(from));
  const stepsUp = (from) => from.split("../").length;
  return kindOf(a) - kindOf(b) || stepsUp(b) - stepsUp(a) || naturally(a, b);
}

/** Marks come first, then numbers by their values, then letters, each capital before its small letter. */
function naturally(a, b) {
  function rankOf(part) {
    if (/^\d/.test(part)) return Number(part);
    const letter = part.toLowerCase();
    return /[a-z]/.test(letter)
      ? 1e15 + 2 * letter.charCodeAt(0) + Number(part === letter)
      : "/._-@$".indexOf(part) - 10;
  }
  const [first, second] = [a, b].map((text) => text.match(/\d+|./g).map(rankOf));
  const at = first.findIndex((rank, index) => rank !== second[index]);
  return at < 0 || at >= second.length ? first.length - second.length : first[at] - second[at];
}
