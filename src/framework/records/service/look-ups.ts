import { User } from "#framework/accounts";
import {
  type Fields,
  fieldsOf,
  Links,
  parentOf,
  type Related,
  type Row,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import { fieldsFor } from "../access/field-rights.ts";
import { mayCreate, mayRead } from "../access/rights.ts";
import { isReadOnly } from "../access/visible-rows.ts";
import { currencyAbove } from "../computed/currencies.ts";
import { filtersOf, type ListQuery } from "../list-query.ts";
import { idsIn, type Referring, referringIn, targetOf } from "../parts.ts";
import { defaultsOf } from "./defaults.ts";
import { COUNTED_ON_A_PAGE, listRows } from "./list.ts";
import { allChoices, namesByIds } from "./names.ts";
import type { Scope } from "./scope.ts";

const RELATED_ROWS = 10;

interface Wanted {
  /** The fields whose choices are needed. */
  offer?: (field: Referring) => boolean;
  /** A list's filters, which name rows too. */
  query?: ListQuery;
  parentId?: unknown;
}

/** The names of all that these rows refer to, with a query for each field. */
export async function linksFor(
  scope: Scope,
  model: Model,
  allFields: Fields,
  rows: readonly Row[],
  wanted: Wanted = {},
): Promise<Links> {
  const fields = fieldsFor(scope.actor, allFields);
  const { offer, query = {} } = wanted;
  const parentId = wanted.parentId ?? rows[0]?.[parentOf(model)?.key ?? ""];
  const links = new Links(model, typeof parentId === "number" ? parentId : undefined);
  const filters = filtersOf(fields);
  for (const field of referringIn(fields)) {
    const target = targetOf(model, field.spec);
    if (!target) continue;
    const ids = rows.flatMap((row) => idsIn(row, field).map(([, id]) => id));
    // An address may hold any user's id, so only a row's own are looked up there.
    const filter = target !== User && query[filters.find(({ spec }) => spec === field.spec)?.param ?? ""];
    const found = await namesByIds(scope, target, typeof filter === "number" ? [...ids, filter] : ids);
    links.names.set(field.spec, new Map(found.map((named) => [named.id, named])));
    const choices = field.spec.input && offer?.(field) && (await allChoices(scope, target));
    if (choices) links.choices.set(field.spec, choices);
  }
  if (offer && !wanted.query) Object.assign(links.defaults, await formDefaults(scope, model, fields, links.parentId));
  const { author = "", editor = "" } = accessOf(model);
  const people =
    (author || editor) && rows.flatMap((row) => [row[author], row[editor]].filter((id) => typeof id === "number"));
  for (const { id, name } of people ? await namesByIds(scope, User, people) : []) links.authors.set(id, name);
  return links;
}

async function formDefaults(scope: Scope, model: Model, fields: Fields, parentId: number | undefined): Promise<Values> {
  const defaults = await defaultsOf(scope, fields);
  for (const [name, { from = "" }] of specsOf(fields)) {
    const [above, id] = [fields[from]?.spec, parentId ?? Object(scope.actor).parent?.id];
    if (above?.type === "parent") defaults[name] = await currencyAbove(scope, model, above, { id, lock: false });
  }
  return defaults;
}

/** The newest rows of every model that refer to this one, as far as the actor may read them. Its children come first. */
export async function relatedTo(scope: Scope, model: Model, { id }: Row): Promise<Related[]> {
  const related: Related[] = [];
  for (const other of scope.models) {
    const { display, tenant } = other;
    if (
      !display ||
      display.pages === false ||
      display.single ||
      tenant !== model.tenant ||
      !mayRead(scope.actor, other)
    )
      continue;
    const fields = fieldsOf(other);
    for (const { spec, param } of filtersOf(fieldsFor(scope.actor, fields)).filter(
      (each) => targetOf(other, each.spec) === model,
    )) {
      const rows = await listRows(
        scope,
        other,
        fields,
        { [param]: id, per_page: RELATED_ROWS },
        undefined,
        COUNTED_ON_A_PAGE,
      );
      const isChild = spec.type === "parent";
      const mayAdd = mayCreate(scope.actor, other) && !(isChild && (await isReadOnly(scope, model, id)));
      const offer = (): boolean => isChild && mayAdd;
      const links = await linksFor(scope, other, fields, rows.items, { offer, parentId: isChild ? id : undefined });
      related[isChild ? "unshift" : "push"]({ rows, links, filter: param, mayAdd });
    }
  }
  return related;
}
