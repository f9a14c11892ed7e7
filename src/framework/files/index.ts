export { acceptFiles } from "./accept-files.ts";
export type { Disk } from "./disk.ts";
export { DeleteTenantFiles, DeleteUserFiles, Files, type ReaderCheck } from "./files.ts";
export { isImage } from "./image-work.ts";
export { images } from "./images.ts";
export { receive, type UploadedFile, type UploadRules } from "./receive.ts";
export { type FileSettings, readFileSettings } from "./settings.ts";
export { type UploadRef, Uploads } from "./uploads.ts";
