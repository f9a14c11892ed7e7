import { z } from "zod";
import {
  displayOf,
  type Fields,
  outputsOf,
  presented,
  recordTotal,
  specsOf,
  type Values,
  type ValuesOf,
} from "#framework/fields/internal";
import { defineResource, type Resource, ResourceQuery } from "#framework/openapi";
import type { Model, RowOf } from "#framework/orm";
import { accessOf } from "./access/access.ts";

/** A row with its lines and links, as its service gives it. */
export type RecordOf<M extends Model, F extends Fields> = RowOf<M> & ValuesOf<F>;

/**
 * What the API shows of a record: its id, these fields, the total of its lines, its author and its times.
 * `more` adds properties of your own, each as its schema and a function of the record.
 */
export function resourceOf<M extends Model, F extends Fields, Loaded = unknown>(
  type: string,
  model: M,
  fields: F,
  more: Record<string, [schema: z.ZodType, value: (record: RecordOf<M, F> & Loaded) => unknown]> = {},
): Resource<RecordOf<M, F> & Loaded> {
  const [total, { author }] = [recordTotal(fields), accessOf(model)];
  const [lines = "", { restricted = undefined } = {}] = specsOf(fields).find(([, spec]) => spec.total) ?? [];
  const shape: z.ZodRawShape = {
    id: z.int(),
    ...outputsOf(fields),
    ...Object.fromEntries(Object.entries(more).map(([name, [schema]]) => [name, schema])),
    ...(total && { total: restricted?.read ? z.string().optional() : z.string() }),
    ...(author && { [author]: z.int().nullable() }),
    ...(model.timestamps && { created_at: z.iso.datetime(), updated_at: z.iso.datetime() }),
  };
  return defineResource(type, shape, (record: RecordOf<M, F> & Loaded) => {
    const row: Values = Object(record);
    return {
      id: row.id,
      total: restricted?.read && !(lines in row) ? undefined : total?.(row),
      ...(author && { [author]: row[author] }),
      created_at: Object(row.created_at).toISOString?.(),
      updated_at: Object(row.updated_at).toISOString?.(),
      ...presented(fields, row),
      ...Object.fromEntries(Object.entries(more).map(([name, [, value]]) => [name, value(record)])),
    };
  });
}

interface Docs {
  tags: string[];
  summary: string;
  returns?: z.ZodType;
  status?: number;
  errors?: number[];
}
type Named = { name: string; docs: Docs };

/** The options that the usual routes of a model's API share: names such as `api.invoices.show`, `docs`, and `?format=`. */
export function apiOptions(
  model: Model,
  { oneSchema, pageSchema }: Resource<never>,
): Record<"index" | "destroy" | "purge", Named> &
  Record<"store" | "show" | "update" | "move" | "restore", Named & { query: typeof ResourceQuery }> {
  const { name, one, many } = displayOf(model);
  const named = (action: string, summary: string, rest: Partial<Docs>): Named => ({
    name: `api.${name}.${action}`,
    docs: { tags: [many], summary, ...rest },
  });
  const ofOne = (
    action: string,
    summary: string,
    rest: Partial<Docs> = {},
  ): Named & { query: typeof ResourceQuery } => ({
    ...named(action, summary, { returns: oneSchema, ...rest }),
    query: ResourceQuery,
  });
  return {
    index: named("index", `List ${many.toLowerCase()}, newest first`, { returns: pageSchema }),
    store: ofOne("store", `Create one ${one}`, { status: 201 }),
    show: ofOne("show", `Read one ${one}`),
    update: ofOne("update", `Change some fields of one ${one}`),
    move: ofOne("move", `Change the status of one ${one}`, { errors: [409] }),
    destroy: named("destroy", `Delete one ${one}`, { errors: [409] }),
    restore: ofOne("restore", `Restore one deleted ${one}`, { errors: [409] }),
    purge: named("purge", `Remove one deleted ${one} for good`, { errors: [409] }),
  };
}
