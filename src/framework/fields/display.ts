import { User } from "#framework/accounts";
import { UsageError } from "#framework/errors";
import type { Request, UrlValues } from "#framework/http";
import type { Model } from "#framework/orm";
import { type FieldSpec, type Fields, specsOf } from "./field.ts";

const TITLE_LENGTH = 80;

/** @throws if the model has none. */
export function displayOf(model: Model | undefined): NonNullable<Model["display"]> {
  if (model?.display) return model.display;
  const problem = model ? `The model "${model.table}" has no display.` : "A view was given no links.";
  throw new UsageError("BAD_MODEL", problem, "See docs/fields.md.");
}

/** A model's fields. */
export const fieldsOf = (model: Model): Fields =>
  // Only `field` makes values with a spec.
  (model.display?.fields ?? {}) as Fields;

/** A model's field of this type, with its name. */
export const fieldOfType = (fields: Fields, type: FieldSpec["type"]): [name: string, spec: FieldSpec] | undefined =>
  specsOf(fields).find(([, spec]) => spec.type === type);

/** The column that holds a row's parent, and the parent's model. */
export function parentOf(model: Model): { key: string; model: Model } | undefined {
  const [key, spec] = fieldOfType(fieldsOf(model), "parent") ?? [];
  return key && typeof spec?.target === "object" ? { key, model: spec.target } : undefined;
}

/** A model with no display goes by its first string. */
export const titleColumn = ({ display, columns }: Model): string | undefined =>
  display
    ? display.title
    : Object.entries(columns).find(
        ([, { spec, behaviour }]) => spec.type === "string" && !behaviour.hidden && !behaviour.allowed,
      )?.[0];

/** Whether its rows go by a number, such as an order's, which `#12` may then mean as well as an id. */
export const isNumbered = (model: Model): boolean => model.columns[titleColumn(model) ?? ""]?.spec.type === "integer";

/** The columns by which a person may name a row: its title, and its unique texts and numbers. */
export function namingColumns(model: Model): [name: string, spec: FieldSpec | undefined][] {
  const fields = fieldsOf(model);
  const unique = specsOf(fields).flatMap(([name, { unique, type, restricted }]) =>
    unique && !restricted?.read && /^(string|email|url|phone|integer|sequence)$/.test(type) ? name : [],
  );
  const names = model === User ? ["name", "email"] : [...new Set([titleColumn(model) ?? [], unique].flat())];
  return names
    .filter((name) => /^(string|text|integer)$/.test(model.columns[name]?.spec.type ?? ""))
    .map((name) => [name, fields[name]?.spec]);
}

/** The start of a text, on one line. The cut never falls inside an emoji's two code units. */
export function excerpt(text: string, length = TITLE_LENGTH): string {
  const line = text
    .trim()
    .slice(0, length * 4)
    .replace(/\s+/g, " ");
  return line.length > length ? `${line.slice(0, length).replace(/\p{Surrogate}$/u, "")}…` : line;
}

/** What tells a row from the others: its title, or else `#` and its id. */
export function titleOf(model: Model, row: { id: unknown }): string {
  const name = titleColumn(model) ?? "";
  const title = String(Object(row)[name] ?? "");
  return (model.columns[name]?.spec.type === "text" ? excerpt(title) : title) || `#${row.id}`;
}

/** The path of one of a model's routes, such as `"index"`, or `"edit"` for a row, in the request's workspace. */
export const urlOf = (request: Request, model: Model, action: string, row?: object, query?: UrlValues): string =>
  request.url(`${displayOf(model).name}.${action}`, { ...query, ...paramsOf(request, model, row) });

/** Whether a model has the route for an action. Stock pages have no button for one that was taken out. @internal */
export const offers = (request: Request, model: Model, action: string): boolean =>
  request.hasRoute(`${displayOf(model).name}.${action}`);

/** The path of a row's page, if the model has such a route. */
export const pageOf = (request: Request, model: Model, row: object): string | undefined =>
  offers(request, model, "show") ? urlOf(request, model, "show", row) : undefined;

/** The path of a row in the API. */
export const apiUrlOf = (request: Request, model: Model, row: object): string =>
  request.url(`api.${displayOf(model).name}.show`, paramsOf(request, model, row));

function paramsOf(request: Request, model: Model, row: object | undefined): UrlValues {
  const key = parentOf(model)?.key;
  return {
    ...(model.tenant && { tenant_id: Object(request).tenant?.id }),
    ...(key && { [key]: Object(row)[key] ?? Object(request.params)[key] }),
    ...(!model.display?.single && { id: Object(row).id }),
  };
}
