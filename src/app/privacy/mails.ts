import { defineMail, markdown } from "#framework/mail";

type Link = { tenant_id: number; archive: string; until: number };

const ArchiveMail = defineMail("privacy.archive", ({ company, link }: { company: string; link: Link }, { url, t }) => ({
  subject: t("The export of :company is ready", { company }),
  markdown: markdown`
    [${t("Download the archive")}](${url("archives.show", link)} "button")

    ${t("The link works for an hour, and only for an owner who is signed in.")}`,
}));

export { ArchiveMail };
