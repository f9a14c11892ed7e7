import { defineMail, type EmailService, markdown } from "#framework/mail";
import { MailedExport, mailedExportJob, type RecordService } from "#framework/records";
import type { Note, noteFields } from "./note.ts";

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
export class NoteExporter extends MailedExport<RecordService<typeof Note, typeof noteFields>> {
  constructor(parts: { records: RecordService<typeof Note, typeof noteFields>; email: EmailService }) {
    super(parts, {
      job: ExportNotes,
      columns: {
        Title: (note) => note.title,
        Body: (note) => note.body,
        Tags: (note) => note.tags.join(", "),
        Created: (note) => note.created_at,
        Changed: (note) => note.updated_at,
      },
      mail: ExportMail,
    });
  }
}
