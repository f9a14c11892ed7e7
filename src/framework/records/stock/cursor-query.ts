import { z } from "zod";
import type { Schema } from "#framework/validation";
import { filtersOf, type ListQuery } from "../list-query.ts";
import { type AnyService, RecordService } from "../service/record-service.ts";

const { prototype } = RecordService;

/** Where a filter has that name, `?cursor=` is the filter. And a cursor must not be a way round a service's own `list`. */
export const takesCursor = ({ fields, filters, list, listAfter }: AnyService): boolean =>
  (list === prototype.list || listAfter !== prototype.listAfter) &&
  !("cursor" in filters) &&
  !filtersOf(fields).some(({ param }) => param === "cursor");

const Cursor = z
  .string()
  .max(2000)
  .optional()
  .describe("In place of page: empty for the first page, and then each answer's meta.next_cursor. There is no total.");

/** The query of an API's list. */
export const withCursor = (service: AnyService, query: Schema<ListQuery>): Schema<ListQuery> =>
  // The list's other fields are as they were.
  query instanceof z.ZodObject && takesCursor(service)
    ? (query.safeExtend({ cursor: Cursor }) as Schema<ListQuery>)
    : query;
