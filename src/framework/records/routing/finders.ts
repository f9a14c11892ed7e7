import { z } from "zod";
import type { Key } from "#framework/container";
import { ForbiddenError, NotFoundError } from "#framework/errors";
import {
  displayOf,
  type FieldSpec,
  type Fields,
  fieldsOf,
  namingFields,
  pageOf,
  pairLines,
  parentOf,
  type Row,
  specsOf,
  typedFields,
  type Values,
  withNumber,
} from "#framework/fields/internal";
import {
  defineMiddleware,
  type Finder,
  finder,
  json,
  type Middleware,
  type Next,
  type Request,
  type RouteGroup,
  serviceMiddleware,
} from "#framework/http";
import { type Model, versioned } from "#framework/orm";
import type { Actor, AnyActor } from "../access/actor.ts";
import { mayRead } from "../access/rights.ts";
import { isReadOnly, visibleRows } from "../access/visible-rows.ts";
import type { RecordOf } from "../api.ts";
import { allAsStored } from "../compare.ts";
import { referringIn, targetOf } from "../parts.ts";
import { pick } from "../service/load.ts";
import { namesOf, suggestions } from "../service/names.ts";
import type { Records } from "../service/records.ts";

export type Service<M extends Model, F extends Fields> = Key<Records<M, F>>;
type Asks<M extends Model> = Request<Actor<M>>;

/**
 * For a route's `bind`: the record that `{id}` names, or a workspace's single one. No two people can overwrite it for
 * each other. With `merge`, their changes are put together where they can be. With `deleted`, it finds one that is marked as deleted.
 */
export function finderOf<M extends Model, F extends Fields>(
  model: M,
  service: Service<NoInfer<M>, F>,
  { deleted = false, merge = false } = {},
): Finder<RecordOf<M, F>, Asks<M>> {
  const key = parentOf(model)?.key;
  const found = finder(service, async (records, request: Asks<M>) => {
    const params = Object(request.params);
    if (model.display?.single) return records.single(request);
    const record = await (deleted ? records.findDeleted(request, params.id) : records.find(request, params.id));
    return key && key in params && Object(record)[key] !== params[key] ? undefined : record;
  });
  const lists = specsOf(fieldsOf(model)).filter(([, { part }]) => part);
  const parts = lists.length > 0 ? (record: unknown) => lists.map(([name]) => Object(record)[name]) : undefined;
  if (deleted) return found;
  // Every record has an id, which the type checker can't see through `M`.
  const { versions } = versioned(model, found as Finder<unknown, Asks<M>> as Finder<Row, Asks<M>>, {
    parts,
    attempts: 3,
  });
  return { ...found, versions: versions && { ...versions, merging: merge ? mergingOf(fieldsOf(model)) : undefined } };
}

function mergingOf(fields: Fields): NonNullable<Finder<never>["versions"]>["merging"] {
  const lists = specsOf(fields).flatMap(([name, { ids, fields: own = {} }]) => {
    const pair = (sent: readonly Values[], stored: readonly Values[]): (Values | undefined)[] =>
      pairLines(own, sent, stored, (_name, one, other) => one === other);
    return ids ? [[name, { naming: namingFields(own), pair }]] : [];
  });
  const isIn = (currency: string, { money, fields: own = {} }: FieldSpec): boolean =>
    money?.currency === currency || specsOf(own).some(([, spec]) => isIn(currency, spec));
  const units = specsOf(fields).flatMap(([currency, { type }]) =>
    type === "currency"
      ? [[currency, specsOf(fields).flatMap(([name, spec]) => (isIn(currency, spec) ? name : []))]]
      : [],
  );
  return {
    units: Object.fromEntries(units),
    valuesOf: (record) => allAsStored(fields, withoutComputedInLines(fields, record)),
    asStored: (body) => allAsStored(fields, body),
    lists: Object.fromEntries(lists),
  };
}

// A form sends no computed value, which would then look like a change.
function withoutComputedInLines(fields: Fields, record: Values): Values {
  const values = { ...record };
  for (const [name, { fields: inLine, ids }] of specsOf(fields)) {
    const lines = record[name];
    const names = [...(ids ? ["id"] : []), ...Object.keys(typedFields(inLine ?? {}))];
    if (inLine && Array.isArray(lines)) values[name] = lines.map((line) => pick(line, names));
  }
  return values;
}

/** The row that a child's routes are under. It has a `url` if it has a page. */
export interface Parent {
  id: number;
  name: string;
  url: string | undefined;
  /** Whether the person reaches it only by a share for reading. */
  readOnly?: boolean;
}

/** For the routes of a model with a parent: adds `parent`. One that the person can't reach is a 404. */
export const underParent = <M extends Model, F extends Fields>(
  model: M,
  service: Service<NoInfer<M>, F>,
): Middleware<{ parent: Parent }, Actor<M>> =>
  serviceMiddleware("underParent", service, async (records, request: Asks<M>, next: Next<{ parent: Parent }>) => {
    const [scope, above] = [records.scopeOf(request), parentOf(model)];
    if (!above) throw new NotFoundError();
    if (!mayRead(scope.actor, above.model)) throw new ForbiddenError();
    const [found] = await namesOf(
      above.model,
      visibleRows(scope, above.model).where("id", Object(request.params)[above.key]),
    );
    if (!found) throw new NotFoundError();
    const { id, name, page } = found;
    const readOnly = await isReadOnly(scope, above.model, id);
    return next({
      parent: { id, name, url: page && pageOf(request, page.model, page.row), ...(readOnly && { readOnly }) },
    });
  });

/** For the API of a user's own rows. A key belongs to a workspace, and its scopes say nothing of these. */
export const noApiKey: Middleware<unknown, { apiKey?: unknown }> = defineMiddleware(
  "noApiKey",
  ({ apiKey }: Request<{ apiKey?: unknown }>, next) => {
    if (apiKey) throw new ForbiddenError();
    return next();
  },
  { errors: [403] },
);

const ChoicesQuery = z.object({ field: z.string().max(200), q: z.string().trim().max(200).default("") });

/** Adds `GET /choices` to a form's routes, where its boxes get their suggestions when there are too many to list. `formsOf` gives the fields of the forms that a person can open, if those differ from the record's. */
export function choicesRoute<M extends Model, F extends Fields>(
  group: RouteGroup<Actor<M>>,
  model: M,
  service: Service<NoInfer<M>, F>,
  formsOf?: (actor: AnyActor) => Fields,
): void {
  const choices = finder(service, async (records, request: Asks<M>) => {
    const { field, q } = ChoicesQuery.safeParse(request.rawQuery).data ?? { q: "" };
    const asked = referringIn(formsOf?.(request) ?? records.fieldsSeenBy(request)).find(
      ({ name, within }) => field === (within ? `${within[0]}.${name}` : name),
    );
    const target = asked?.spec.input && targetOf(model, asked.spec);
    return target ? suggestions(records.scopeOf(request), target, q) : [];
  });
  // The group's guards give the actor, which the type checker can't see through `M`.
  (group as RouteGroup).get("/choices", ({ choices }) => json(choices.map(withNumber)), {
    name: `${displayOf(model).name}.choices`,
    bind: { choices: choices as Finder<Awaited<ReturnType<typeof suggestions>>> },
  });
}
