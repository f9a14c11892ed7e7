import { User } from "#framework/accounts";
import { column } from "#framework/database";
import { UsageError } from "#framework/errors";
import { columnsOf, field, fieldsOf, searchOf, uniqueOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import { defineShares, queryOf } from "#framework/records";
import type { Project } from "../../project.ts";
import type { AppModel } from "../models/app-models.ts";
import {
  choicesSource,
  type Holder,
  labelled,
  type MadeField,
  makeField,
  numberingOf,
  optionsSource,
  targetFor,
  valuesOf,
} from "../models/field-source.ts";
import { lineIndexes, sortIndexes } from "../models/list-indexes.ts";
import { type ModelRequest, ownedByUser } from "../models/make-model.ts";
import { badField, parseFields, parseStates, type StatedField, splitLines } from "../models/parse-fields.ts";
import { linksModel, modelOf, type PartModel } from "../models/tables.ts";
import { nameOf } from "../names.ts";
import type { Plan } from "../plan.ts";
import { render, stub } from "../stubs.ts";
import { frozenStates, waysFrom } from "./frozen-states.ts";
import { type Totals, totalsFor } from "./totals-source.ts";

// Not `position`, which is a likely name for a line's own field.
const LINE_POSITION = "line_position";

export interface FeatureRequest extends ModelRequest {
  parent?: string;
  lines?: string;
  states?: string;
  frozen?: string;
  pdf?: boolean;
  access?: string;
  edit?: string;
  only?: string;
}

/** A feature's fields and models, as its options make them. */
export interface Shape {
  fields: MadeField[];
  lineFields: MadeField[];
  parent: { key: string; target: AppModel } | undefined;
  /** The first move between its states. */
  firstMove: [from: string, to: string] | undefined;
  /** The moves that lead a new record to the status that freezes it. */
  wayToFrozen: string[] | undefined;
  product: Totals["product"];
  /** The column of the user whose rows they are. */
  own: string | undefined;
  /** The columns that note who created, last changed and deleted a row. */
  people: { author?: string; editor?: string; deleter?: string };
  /** The statuses that a row can be moved to. */
  moveTargets: string[];
  /** The constant of the model of its shares. */
  shares: string | undefined;
  indexes: string[][];
  model: Model;
  parts: PartModel[];
}

function refuseMixed({ scope, parent, lines, states, access, edit }: FeatureRequest): void {
  if (edit === "never" && states !== undefined)
    throw new UsageError(
      "BAD_OPTION",
      "--states doesn't go with --edit never, so nothing was written.",
      "Leave one out.",
    );
  const unfit = {
    user: { "--lines": lines, "--access": access, "--edit own": edit === "own" || undefined },
    single: {
      "--parent": parent,
      "--states": states,
      [`--access ${access}`]: access === "admin" ? undefined : access,
      "--edit": edit,
    },
  };
  const [option] = Object.entries(Object(unfit)[scope ?? ""] ?? {}).find(([, value]) => value !== undefined) ?? [];
  if (option)
    throw new UsageError(
      "BAD_OPTION",
      `${option} doesn't go with --scope ${scope}, so nothing was written.`,
      "Leave one out.",
    );
}

export function shapeOf(
  plan: Plan,
  project: Project,
  named: Holder,
  request: FeatureRequest,
  { One, camel }: { One: string; camel: string },
): Shape {
  refuseMixed(request);
  const { table, scope, constant, one } = named;
  const [single, ofUser, key] = [scope === "single", scope === "user", `${one.snake}_id`];
  const parent = request.parent === undefined ? undefined : parentField(plan, project, named, request.parent);
  const states = request.states === undefined ? undefined : parseStates(request.states);
  const frozen = request.frozen === undefined ? undefined : frozenStates(states, request.frozen);
  const inLine = parseFields(request.lines === undefined ? [] : splitLines(request.lines), [key, LINE_POSITION]);
  const added = [states && "status", inLine.length > 0 && "lines"].filter((name) => typeof name === "string");
  const taken = [...added, ...(parent ? [parent.name] : []), ...(ofUser ? ["user_id"] : [])];
  const stated = parseFields(request.fields.length + added.length > 0 ? request.fields : ["name"], taken);
  const inherited = parent && parentsCurrency(parent, stated, inLine);
  const holder: Holder = {
    ...named,
    currency: stated.find(({ type }) => type === "currency")?.name ?? inherited?.name ?? null,
    numbering: numberingOf(stated, frozen),
  };

  const typedInLine = inLine.map((each) => {
    const made = makeField(plan, project, holder, each, { inLine: true });
    if (each.type === "references" && !made.target)
      throw badField(each.typed, "A line can't refer to its record's own model.");
    return made;
  });
  const totals = totalsFor(
    holder,
    One,
    typedInLine,
    stated.some(({ name }) => name === "total"),
  );
  const lineFields = [...typedInLine, ...totals.ofLine];

  const own: MadeField[] = [];
  if (states) {
    const options = `{ moves: ${JSON.stringify(states.moves)}${optionsSource({ frozen })} }`;
    // The states are only known when this runs, and so are their labels.
    const value = field.status<string>(states.choices as never, { moves: states.moves, frozen });
    own.push({ name: "status", source: `field.status(${choicesSource(states.choices)}, ${options})`, value });
  }
  if (lineFields.length > 0) {
    own.push({
      name: "lines",
      source: `field.lines(${camel}LineFields, { model: (): Model => ${constant}Line, ids: true, position: "${LINE_POSITION}" })`,
      value: field.lines(valuesOf(lineFields), { model: () => model }),
    });
  }
  const typed = stated.map((each) => makeField(plan, project, holder, each, { blankAtFirst: single }));
  const fields = [parent ?? [], inherited ?? [], typed, own, totals.ofRecord].flat();
  const values = valuesOf(fields);
  queryOf(values);

  const owner = ofUser ? "user_id" : /^(own|shared)$/.test(request.access ?? "") ? "author_id" : undefined;
  const leading = [
    ...(ofUser || parent ? [] : [[]]),
    ...[owner, parent?.name, states && "status"].flatMap((name) => (name ? [[name]] : [])),
  ];
  const softDeletes = !single && request.edit !== "never";
  // The list's own filters and order, so that a page is read straight from an index.
  const deletedAt = softDeletes ? "deleted_at" : undefined;
  const indexes = [
    ...(single ? [] : leading.map((names) => [...names, ...(deletedAt ? [deletedAt] : []), "id"])),
    ...(single || ofUser || parent
      ? []
      : sortIndexes(values, { deletedAt, timestamps: true, title: titleAmong(fields) })),
  ];
  const people: Shape["people"] = {
    ...(!single && !ofUser && { author: "author_id" }),
    ...(!ofUser && request.edit !== "never" && { editor: "updated_by" in values ? "last_updated_by" : "updated_by" }),
    ...(!ofUser && softDeletes && { deleter: "deleted_by" }),
  };
  const author = Object.fromEntries(
    Object.entries(people).map(([role, name]) => [
      name,
      (role === "author" ? column.references(User, { onDelete: "set null" }) : column.integer()).nullable(),
    ]),
  );
  const model: Model = modelOf({
    table,
    tenant: !ofUser,
    timestamps: true,
    softDeletes,
    columns: { ...author, ...(ofUser && ownedByUser()), ...columnsOf(values) },
    unique: [...(single ? [["tenant_id"]] : []), ...uniqueOf(values, ofUser ? "user_id" : undefined)],
    indexes,
    search: single ? undefined : searchOf(values),
  });

  const parts = fields.filter(({ value }) => value.spec.type === "many").map((made) => linksModel(holder, model, made));
  if (lineFields.length > 0) {
    const [Part, partTable] = [`${constant}Line`, `${one.snake}_lines`];
    const columns = {
      [key]: column.references(model, { onDelete: "cascade" }),
      [LINE_POSITION]: column.integer().default(0),
      ...columnsOf(valuesOf(lineFields)),
    };
    const indexesAcrossTenants = lineIndexes(valuesOf(lineFields), key);
    const source = render(stub("feature/lines"), {
      indexes: indexesAcrossTenants.length > 0 && JSON.stringify(indexesAcrossTenants),
      Part,
      partTable,
      key,
      position: LINE_POSITION,
      Model: constant,
      camel,
    });
    parts.unshift({
      constant: Part,
      source,
      model: modelOf({ table: partTable, tenant: true, columns, indexesAcrossTenants }),
    });
  }
  const shares = request.access === "shared" ? `${constant}Share` : undefined;
  if (shares) {
    const name = `${one.snake}_shares`;
    const source = `\nexport const ${shares} = defineShares(${constant}, "${name}");\n`;
    // It has just been made as a workspace's model with a numeric key.
    parts.push({ constant: shares, source, model: defineShares(model as Model<string, true, { id: number }>, name) });
  }
  const [from, [to = ""] = []] = Object.entries(states?.moves ?? {})[0] ?? [];
  return {
    fields,
    lineFields,
    parent: parent?.target && { key: parent.name, target: parent.target },
    firstMove: from === undefined ? undefined : [from, to],
    wayToFrozen:
      request.frozen === undefined ? undefined : waysFrom(states?.moves ?? {}, from ?? "").get(request.frozen),
    product: totals.product,
    own: owner,
    people,
    moveTargets: [...new Set(Object.values(states?.moves ?? {}).flat())],
    shares,
    indexes,
    model,
    parts,
  };
}

function parentField(plan: Plan, project: Project, holder: Holder, typed: string): MadeField {
  const target = targetFor(plan, project, holder, { typed: `--parent ${typed}`, argument: typed });
  if (!target) throw badField(`--parent ${typed}`, `For a tree, add the field 'parent:references=${typed}?'.`);
  if (target.model.tenant === (holder.scope === "user"))
    throw badField(`--parent ${typed}`, "A parent's rows belong to whom its children's do.");
  const { snake, Words } = nameOf(target.constant, "record");
  // findModel gives only models with a numeric key, and the label is only known when this runs.
  const value = field.parent(target.model as never, { label: Words as never });
  return { name: `${snake}_id`, source: `field.parent(${target.constant}, ${labelled(Words)})`, value, target };
}

/** A child's amounts are in its parent's currency, unless it states one of its own. */
function parentsCurrency(
  parent: MadeField,
  stated: readonly StatedField[],
  inLine: readonly StatedField[],
): MadeField | undefined {
  const above = Object.values(parent.target ? fieldsOf(parent.target.model) : {});
  const needsOne =
    above.filter(({ spec }) => spec.type === "currency").length === 1 &&
    [...stated, ...inLine].some(({ type }) => type === "money") &&
    !stated.some(({ name, type }) => name === "currency" || type === "currency");
  if (!needsOne) return undefined;
  // The label is only known when this runs.
  const value = field.currency({ label: "Currency" as never, from: parent.name });
  return {
    name: "currency",
    source: `field.currency(${labelled("Currency", optionsSource({ from: parent.name }))})`,
    value,
  };
}

/** The column that tells one row from another: a name before a number, and long text last. */
export function titleAmong(fields: readonly MadeField[]): string | undefined {
  const rank = ({ value: { spec } }: MadeField): number =>
    ["string", "sequence", "email", "string?", "email?", "url", "phone", "text", "markdown"].indexOf(
      spec.type + (spec.blank === null ? "?" : ""),
    );
  return fields.filter((each) => rank(each) >= 0 && !each.value.spec.restricted).sort((a, b) => rank(a) - rank(b))[0]
    ?.name;
}
