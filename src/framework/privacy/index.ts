export { AccountDeletion, UserDeleted } from "./account-deletion.ts";
export { AccountExport } from "./account-export.ts";
export { ArchiveService } from "./archive-service.ts";
export { privacyParts } from "./parts.ts";
export { DeletePurgedFiles, Retention, type RetentionSettings, readRetentionSettings } from "./retention.ts";
export { WorkspaceArchives } from "./workspace-archives.ts";
