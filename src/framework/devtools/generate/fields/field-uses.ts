import { fieldsOf } from "#framework/fields";
import type { Project } from "../../project.ts";
import { replaced, spansOf } from "../../source/edits.ts";
import { filesOf, withoutCommentLines } from "../../source/files.ts";
import { nameOf } from "../names.ts";
import type { Plan } from "../plan.ts";
import { filesNamedBy } from "../remove/feature-uses.ts";
import type { FoundField } from "./find-field.ts";

const MAX_LISTED = 40;
const FILE_PATH = /\bfrom "[^"]*"/;
// The framework's own options, whose keys are likely names of fields too.
const OPTION = /\b(?:name|title|quantity|price):(?= "[a-z_.-]+")|\blabel:(?= phrase\()/g;

/** The app's code and tests. Migrations are left out, since they keep the names of their time. */
export const appFiles = (plan: Plan): string[] =>
  filesOf(plan.root, ["bootstrap.ts", "{src,test}/app/**/*.{ts,js}"]).filter(
    (path) => !plan.textOf(path).includes("defineMigration("),
  );

const isOwn = ({ folder }: FoundField, path: string): boolean => path.replace(/^test/, "src").startsWith(`${folder}/`);

/** Replaces each match outside strings and comments. A file without one isn't touched. */
export function replaceInCode(plan: Plan, path: string, pattern: RegExp, text: string): void {
  const spans = spansOf(plan.textOf(path), pattern);
  if (spans.length > 0)
    plan.change(path, (code) => spans.reduceRight((rest, span) => replaced(rest, span, text), code));
}

/**
 * Renames the field in the feature's own folders, where the code shows whose it is: `customer.tax_id`, and in the
 * service `values.tax_id`. A key such as `{ tax_id: 1 }` may be for another system, so it is left.
 */
export function renameUses(plan: Plan, field: FoundField, to: string): void {
  const { name, holder, set, lines } = field;
  const { camel } = nameOf(holder.constant, "record");
  const paths = appFiles(plan).filter((each) => isOwn(field, each));
  // Where the plain name means something else, as `request` and `page` do, a record is called `pageRow`.
  const isTaken = camel === "request" || paths.some((path) => plan.uses(path, `${camel}Row`));
  for (const path of paths) {
    // Tests have an `owner`, a `member` and a `form` of their own.
    const row = path.startsWith("src/") && (isTaken ? `${camel}Row` : `(?:request\\.)?${camel}`);
    const has = (pattern: string): boolean => new RegExp(`${pattern}\\b`).test(plan.textOf(path));
    const isService = has(`\\bextends Record(s|Service)<\\s*typeof ${holder.constant}`);
    const variables = [row, set?.constant, lines && "line", isService && "values|before"].filter(Boolean);
    const holders = [
      variables.length > 0 && `(?<![\\w$.])_?(?:${variables.join("|")})`,
      has(`\\bsamplesOf\\(\\s*app,\\s*${holder.constant}`) &&
        String.raw`\b(?:first|second)\.(?:saved|json|form)|\(await read\(\w+\)\)`,
    ];
    const before = [
      ...holders.map((each) => each && `(?:${each})\\??\\.`),
      isService && String.raw`\bValidationError\(\{\s*(?=\w+:)`,
    ].filter(Boolean);
    if (before.length === 0) continue;
    replaceInCode(plan, path, new RegExp(`(?<=${before.join("|")})${name}(?![\\w$(])`, "g"), to);
  }
}

/** Lines that list where the app still spells the field's name, also as a filter such as `due_from`. */
export function remainingUses(plan: Plan, project: Project, field: FoundField): string[] {
  const { name, holder, record } = field;
  const word = new RegExp(`(?<![\\w$])${name}(?:_from|_to)?(?![\\w$])`);
  // A name such as `title` is everywhere, so it counts only in files that deal with this feature.
  const isCommon =
    !name.includes("_") ||
    project.models.some((model) => model !== holder.model && (name in model.columns || name in fieldsOf(model)));
  const inSqlOrPath = new RegExp(
    `\\b(from|join|into|update)\\s+"?${holder.model.table}\\b|/${record.model.table.replaceAll("_", "-")}\\b`,
    "i",
  );
  const isRelated = (path: string, code: string): boolean =>
    path !== "bootstrap.ts" &&
    (inSqlOrPath.test(code) || [path, ...filesNamedBy(code, path)].some((file) => isOwn(field, file)));
  const uses = appFiles(plan).flatMap((path) => {
    const code = withoutCommentLines(plan.textOf(path));
    if (isCommon && !isRelated(path, code)) return [];
    const mayMeanIt = (line: string): boolean =>
      word.test(
        path.startsWith("src/") ? line.replace(FILE_PATH, "").replace(OPTION, "") : line.replace(FILE_PATH, ""),
      );
    return code
      .split("\n")
      .flatMap((line, index) => (mayMeanIt(line) ? [`  ${path}:${index + 1}  ${line.trim().slice(0, 100)}`] : []));
  });
  if (uses.length === 0) return [];
  const more = uses.length > MAX_LISTED ? [`  and ${uses.length - MAX_LISTED} more`] : [];
  return [`These lines still say "${name}". Change those that mean the field:`, ...uses.slice(0, MAX_LISTED), ...more];
}
