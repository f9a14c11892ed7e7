import type { Key } from "#framework/container";
import { type FeatureParts, handles, keepsFiles } from "#framework/features";
import { countsBytes } from "#framework/quotas";
import type { Attachments } from "./attachments.ts";
import { type AttachmentModel, type AttachmentsDefinition, thumbnailPath } from "./definition.ts";

/** For a feature's `includes`: the jobs of its attachments, their purging, and their share of the `files` limit. */
export function attachmentParts<M extends AttachmentModel>(
  service: Key<Attachments<M>>,
  { model, jobs }: AttachmentsDefinition<M>,
): FeatureParts {
  return {
    jobs: [handles(jobs.thumbnail, [service, "makeThumbnail"]), handles(jobs.deleteFile, [service, "deleteFile"])],
    files: [
      keepsFiles<AttachmentModel>(
        model,
        (file) => [file.path, thumbnailPath(file)],
        (file) => [file],
      ),
    ],
    quotas: [countsBytes<AttachmentModel>(model, "size")],
  };
}
