import { z } from "zod";
import { UsageError } from "#framework/errors";
import type { FieldSpec, Fields } from "#framework/fields/internal";
import type { AnyActor } from "../access/actor.ts";
import { filtersOf, type ListQuery, OWN_PARAMS, queryOf } from "../list-query.ts";
import type { Rows } from "./scope.ts";

/** A filter of a service's own. Its `filter` makes one. */
export interface ListFilter {
  /** Gives its rule and its control. */
  readonly spec: FieldSpec;
  narrow(rows: Rows, value: unknown, actor: AnyActor): Rows;
}

export type ListFilters = Readonly<Record<string, ListFilter>>;

/** The schema of a list's address, with these filters. Without a `trash`, `?deleted=1` is refused. */
export function listQueryOf(fields: Fields, filters: ListFilters, { trash }: { trash: boolean }): z.ZodType<ListQuery> {
  const taken = filtersOf(fields).map(({ param }) => param);
  const own = Object.entries(filters).map(([name, { spec }]): [string, z.ZodType] => {
    if (spec.input && spec.column && !spec.target && !spec.upload && !taken.includes(name) && !OWN_PARAMS.test(name))
      return [name, spec.input.optional().describe(spec.label)];
    const fix = "Give it a name that the list's address doesn't have, and a field that is no reference, list or file.";
    throw new UsageError("BAD_FIELD", `The filter "${name}" can't be made.`, fix);
  });
  const noTrash = z.literal(false, "This list has no trash.").optional();
  return queryOf(fields, { ...Object.fromEntries(own), ...(!trash && { deleted: noTrash }) });
}

export const withFilters = (rows: Rows, filters: ListFilters, query: ListQuery, actor: AnyActor): Rows =>
  Object.entries(filters).reduce(
    (narrowed, [name, filter]) => (query[name] === undefined ? narrowed : filter.narrow(narrowed, query[name], actor)),
    rows,
  );
