export { type AttachmentOptions, Attachments } from "./attachments.ts";
export { defineAttachments } from "./definition.ts";
export { attachmentParts } from "./parts.ts";
export { chunkedUploadRoutes } from "./upload-routes.ts";
