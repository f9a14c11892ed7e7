import type { Translator } from "#framework/i18n";
import { type Cell, type CsvCell, csvStream, xlsxWriter } from "#framework/sheets/internal";
import type { BatchNotes } from "./batch-log.ts";
import type { Preview } from "./pending.ts";

/**
 * The refused rows as they were written, in the format of their file, to be corrected and imported. Each one's problem
 * comes first, so that a row with too many cells still has too many, and an export's mark is still last.
 */
export async function* refusedFile(
  preview: Preview | undefined,
  errors: AsyncIterable<BatchNotes["errors"][number]>,
  t: Translator,
): AsyncGenerator<Uint8Array> {
  const { headings = [], tab } = preview ?? {};
  const why = t.message("Why it was refused");
  // The file may be one of these already.
  const from = headings[0] === why ? 1 : 0;
  // The zeros that a number's format added would go again.
  const written = (cell: Cell): CsvCell =>
    typeof cell === "string"
      ? cell
      : cell.kind === "number" && !/^0\d/.test(cell.text)
        ? { number: cell.text }
        : cell.text;
  async function* rows(): AsyncGenerator<CsvCell[]> {
    for await (const { message, cells = [] } of errors) yield [message, ...cells.slice(from).map(written)];
  }
  const header = [why, ...headings.slice(from)];
  if (tab === undefined) yield* csvStream(header, rows(), { locale: t.locale });
  else yield* (await xlsxWriter()).xlsxStream(header, rows(), { tab });
}
