import { defineMail, markdown } from "#framework/mail";
import { MailedExport, type MailedExportOptions, mailedExportJob } from "#framework/records";
import type { TaggedNote } from "./note.ts";
import type { NoteRepository } from "./note-repository.ts";

export const ExportNotes = mailedExportJob("notes.export");

const ExportMail = defineMail(
  "notes.export",
  ({ company, csv, part }: { company: string; csv: string; part?: number }, { t }) => ({
    subject: part
      ? t("Your notes from :company, part :part", { company, part })
      : t("Your notes from :company", { company }),
    markdown: markdown`
      ${t("The notes of :company are attached, as a file that opens in any spreadsheet.", { company })}

      ${part !== undefined && t("They are too many for one mail, so this is part :part.", { part })}`,
    attachments: [
      { filename: part ? `notes-${part}.csv` : "notes.csv", content: csv, type: "text/csv; charset=utf-8" },
    ],
  }),
);

/** The handler of `ExportNotes`. */
export class NoteExporter extends MailedExport<TaggedNote> {
  constructor({ notes, ...options }: MailedExportOptions & { notes: NoteRepository }) {
    super(options, {
      job: ExportNotes,
      permission: "notes.read",
      rows: (tenant, afterId) => notes.streamAll(tenant, afterId),
      columns: {
        Title: (note) => note.title,
        Body: (note) => note.body,
        Tags: (note) => note.tags.map(({ name }) => name).join(", "),
        Created: (note) => note.created_at,
        Changed: (note) => note.updated_at,
      },
      mail: ExportMail,
    });
  }
}
