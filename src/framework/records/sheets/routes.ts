import { hash } from "node:crypto";
import { z } from "zod";
import { refuseIfViewing } from "#framework/auth";
import type { Key } from "#framework/container";
import { AppError } from "#framework/errors";
import type { Fields } from "#framework/fields/internal";
import { json, type Request, type RouteGroup, stream } from "#framework/http";
import { envelopeOf } from "#framework/openapi";
import type { Model } from "#framework/orm";
import { AmbiguousSheetError, SHEET_LIMITS, xlsxWriter } from "#framework/sheets/internal";
import type { Schema } from "#framework/validation";
import type { Actor } from "../access/actor.ts";
import type { ListQuery } from "../list-query.ts";
import type { Records } from "../service/records.ts";
import type { RecordParts } from "../service/scope.ts";
import { importedOf } from "./counts.ts";
import { exportCsv, exportXlsx } from "./export.ts";
import { importResumably } from "./import-sheet.ts";
import { inTurnForFile } from "./in-turn.ts";
import { KeyedImport } from "./keyed-import.ts";
import { type Asks, CSV, Formats, loose, parentIn, recordsFinder, XLSX } from "./route-parts.ts";

const FILE_TYPES = [
  "text/csv",
  "text/plain",
  "text/tab-separated-values",
  "application/csv",
  "application/octet-stream",
  "application/vnd.ms-excel",
  XLSX.type,
];

// The last two are a list's, which an export has always taken and ignored.
const ExportFormat = z.enum(["csv", "xlsx", "flat", "jsonapi"]).default("csv").describe("csv or xlsx.");
const ImportQuery = z.object({
  match: z
    .string()
    .max(64)
    .optional()
    .describe("The column that finds the record to update: id, a unique field, or none."),
  formats: Formats,
  dry_run: z.boolean().default(false).describe("Changes nothing."),
});
const ImportAnswer = z.object({ imported: z.int(), errors: z.array(z.object({ row: z.int(), message: z.string() })) });

/** Adds `GET /export`: the list that the same `query` gives, as CSV, or with `?format=xlsx` as .xlsx. For a page, numbers are as the reader writes them. */
export function exportRoute<M extends Model, F extends Fields>(
  group: RouteGroup<Actor<M>>,
  model: M,
  service: Key<Records<NoInfer<M>, F>>,
  { query, api = false }: { query: Schema<ListQuery>; api?: boolean },
): void {
  const { name = model.table, many = name } = model.display ?? {};
  const description = "The answer is a file with every page of the list. Importing it again changes nothing.";
  const docs = { tags: [many], summary: `Export ${many.toLowerCase()} as CSV or .xlsx`, description, status: 200 };
  loose(group).get(
    "/export",
    async (request) => {
      refuseIfViewing(request);
      const [narrowed, locale] = [{ ...request.query, ...parentIn(request, model) }, api ? "en" : request.t.locale];
      // Once the download has begun, a refusal could only cut it off.
      const isXlsx = request.rawQuery.format === "xlsx";
      const { total } = await request.records[isXlsx ? "list" : "browse"](request, {
        ...narrowed,
        page: 1,
        per_page: 1,
      });
      if (isXlsx) {
        (await xlsxWriter()).checkXlsxSize(total + 1);
        return stream(() => exportXlsx(request.records, request, narrowed), XLSX).download(`${name}.xlsx`);
      }
      return stream(() => exportCsv(request.records, request, narrowed, { locale }), CSV).download(`${name}.csv`);
    },
    {
      name: `${api ? "api." : ""}${name}.export`,
      bind: { records: recordsFinder(service) },
      // The list's other fields are as they were.
      query: query instanceof z.ZodObject ? (query.safeExtend({ format: ExportFormat }) as Schema<ListQuery>) : query,
      docs: api ? docs : undefined,
    },
  );
}

/** Adds `POST /import` to an API. The body is the file, and each row must pass `input`. Guard the group for writing. */
export function importRoute<M extends Model, F extends Fields>(
  group: RouteGroup<Actor<M>>,
  model: M,
  service: Key<Records<NoInfer<M>, F>>,
  { input }: { input: Schema<object> },
): void {
  const { name = model.table, many = name } = model.display ?? {};
  const summary = `Import ${many.toLowerCase()} from a CSV or .xlsx file`;
  loose(group).post(
    "/import",
    async (request) => {
      const { match, formats, dry_run: dryRun } = request.query;
      const [{ records }, file] = [request, await request.wholeBytes()];
      if (!file) throw new Error("The import's route takes no bytes.");
      const source = (): AsyncIterable<Uint8Array> => file.pieces();
      const options = { input, match, formats, dryRun, fixed: parentIn(request, model) };
      const keyed = dryRun ? undefined : keyedImportOf(request, model, records.parts, file.digest);
      const importAll = (): ReturnType<typeof importResumably> =>
        importResumably(records, request, source, options, keyed);
      const { errors, ...meta } = await inTurnForFile(source, file.size, importAll).catch((error) => {
        throw error instanceof AmbiguousSheetError ? withTheWayToAnswer(request, error) : error;
      });
      return json({ imported: importedOf(meta), errors }, { meta });
    },
    {
      name: `api.${name}.import`,
      bind: { records: recordsFinder(service) },
      query: ImportQuery,
      bytes: { types: FILE_TYPES, limitBytes: SHEET_LIMITS.csvBytes, inPieces: true },
      docs: { tags: [many], summary, returns: envelopeOf(ImportAnswer) },
    },
  );
}

function keyedImportOf(request: Asks, model: Model, parts: RecordParts, digest: string): KeyedImport | undefined {
  const key = request.headers["idempotency-key"];
  if (key === undefined) return undefined;
  const { apiKey, tenant } = Object(request);
  return new KeyedImport(parts, {
    userId: request.user.id,
    workspaceId: model.tenant ? tenant.id : null,
    key: [apiKey?.id, String(key).replace(/^"(.*)"$/, "$1")],
    asked: hash("sha256", JSON.stringify([request.path, request.search, digest])),
  });
}

function withTheWayToAnswer(
  { t }: Request,
  { status, type, phrase, details, questions }: AmbiguousSheetError,
): AppError {
  const ways = questions.map(
    ({ column, choices }) => `formats[${column}]=${choices.map(({ format }) => format).join("|")}`,
  );
  return new AppError(status, type, ":problem Add to the address: ?:query", {
    details,
    values: { problem: t.message(...phrase), query: ways.join("&") },
  });
}
