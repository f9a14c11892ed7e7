import { type FeatureParts, handles, hears, withService } from "#framework/features";
import { DeleteUserFiles, Files } from "#framework/files";
import { every } from "#framework/schedule";
import { UserDeleted } from "./account-deletion.ts";
import { ArchiveService, DeleteArchive, MakeArchive } from "./archive-service.ts";
import { DeletePurgedFiles, Retention } from "./retention.ts";

/** For the privacy feature's `includes`: the jobs that make archives and delete files, and the nightly purge. */
export const privacyParts: FeatureParts = {
  jobs: [
    handles(MakeArchive, [ArchiveService, "make"]),
    handles(DeleteArchive, [ArchiveService, "delete"]),
    handles(DeletePurgedFiles, [Retention, "deleteFiles"]),
    handles(DeleteUserFiles, [Files, "deleteUser"]),
  ],
  listeners: [hears(UserDeleted, DeleteUserFiles)],
  schedule: [
    {
      name: "purge what is past keeping",
      when: every.day("03:45"),
      run: withService(Retention, (retention, context) => retention.purge(context)),
    },
  ],
};
