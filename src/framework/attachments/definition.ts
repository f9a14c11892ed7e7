import { z } from "zod";
import type { UploadRules } from "#framework/files";
import type { Model } from "#framework/orm";
import { defineJob, type Job } from "#framework/queue";

/** The columns that a model of attachments has, beside the one that refers to its record. */
export type AttachedFile = {
  id: number;
  author_id: number | null;
  name: string;
  type: string;
  size: number;
  path: string;
  has_thumbnail: boolean;
};

export type AttachmentModel = Model<string, true, AttachedFile>;

interface Options<M extends AttachmentModel> {
  /** Starts the names of its jobs, as in `notes.thumbnail`. */
  name: string;
  model: M;
  /** The record that files are attached to, and the column of `model` that refers to it. */
  parent: Model<string, true>;
  key: keyof M["columns"] & string;
  /** Names a record in its unfinished uploads, as in `note 7`, so that one can't be finished on another record. */
  target: string;
  /** How many files a record may have, and the message for one more, in which `:count` is that number. */
  limit: { count: number; message: string };
  /** For uploads in chunks. */
  rules: UploadRules;
}

const ThumbnailPayload = z.object({ tenantId: z.int(), attachmentId: z.int() });
const DeletePayload = z.object({ tenantId: z.int(), path: z.string() });
export type ThumbnailPayload = z.output<typeof ThumbnailPayload>;
export type DeletePayload = z.output<typeof DeletePayload>;

export interface AttachmentsDefinition<M extends AttachmentModel> extends Options<M> {
  jobs: { thumbnail: Job<ThumbnailPayload, ThumbnailPayload>; deleteFile: Job<DeletePayload, DeletePayload> };
}

/** Describes the files of one kind of record, for `Attachments` and `attachmentParts`. */
export function defineAttachments<M extends AttachmentModel>(options: Options<M>): AttachmentsDefinition<M> {
  const thumbnail = defineJob(`${options.name}.thumbnail`, { payload: ThumbnailPayload, queue: "slow" });
  // A job, so that the file goes only if its row's removal commits, and goes even if the disk is away just then.
  const deleteFile = defineJob(`${options.name}.delete_file`, { payload: DeletePayload, attempts: 20 });
  return { ...options, jobs: { thumbnail, deleteFile } };
}

export const thumbnailPath = ({ path }: Pick<AttachedFile, "path">): string => `${path}-thumbnail`;
