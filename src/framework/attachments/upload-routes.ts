import { z } from "zod";
import type { MemberRequest } from "#framework/auth";
import type { Key } from "#framework/container";
import type { UploadRef } from "#framework/files";
import { empty, type Finder, json, type Request, type RouteGroup, serviceFinder } from "#framework/http";
import type { Attachments } from "./attachments.ts";
import type { AttachmentModel } from "./definition.ts";

const NewUpload = z.object({ name: z.string().min(1).max(1000), size: z.int().min(0) });

type Member = Pick<MemberRequest, "tenant" | "user" | "role" | "permissions"> & { params: { id: number } };
type OnRecord<M extends AttachmentModel> = Member & { record: { id: number }; attachments: Attachments<M> };

const senderOf = <M extends AttachmentModel>({
  tenant,
  user,
  record,
  attachments,
}: OnRecord<M>): Omit<UploadRef, "id"> => ({
  tenant,
  user,
  target: `${attachments.definition.target} ${record.id}`,
});

const uploadOf = <M extends AttachmentModel>(request: OnRecord<M> & { params: { upload: string } }): UploadRef => ({
  ...senderOf(request),
  id: request.params.upload,
});

/**
 * Adds the routes under `/uploads` that `plainwire/upload.js` sends chunks to. The group's path ends in a record's
 * `{id:int}`, and its guards admit those who may attach files. `record` finds that record, and the route `name` is
 * for the form's `data-uploads`.
 */
export function chunkedUploadRoutes<M extends AttachmentModel>(
  group: RouteGroup<Member>,
  {
    name,
    service,
    record,
  }: { name: string; service: Key<Attachments<M>>; record: Finder<{ id: number }, Request<Member>> },
): void {
  const bind = { record, attachments: serviceFinder(service) };
  const uploads = group.group("/uploads", []);
  uploads.post(
    "/",
    async (request) => {
      const { attachments, tenant, body } = request;
      await attachments.checkRoom(tenant, request.record.id, 1);
      await attachments.options.quotas.claim(tenant, "files", body.size);
      const started = await attachments.options.uploads.start(senderOf(request), body, attachments.definition.rules);
      return json(started, { status: 201 });
    },
    { name, bind, body: NewUpload },
  );
  uploads.get(
    "/{upload:uuid}",
    async (request) => json(await request.attachments.options.uploads.progress(uploadOf(request))),
    { bind },
  );
  uploads.delete(
    "/{upload:uuid}",
    async (request) => {
      await request.attachments.options.uploads.abort(uploadOf(request));
      return empty();
    },
    { bind },
  );
  uploads.put(
    "/{upload:uuid}/{index:int}",
    async (request) => {
      const { attachments, params } = request;
      await attachments.options.uploads.putChunk(uploadOf(request), params.index, (bytes) => request.bodyStream(bytes));
      return empty();
    },
    { bind },
  );
  uploads.post(
    "/{upload:uuid}",
    async (request) => {
      const { attachments, tenant, user } = request;
      await attachments.options.uploads.complete(uploadOf(request), (file) =>
        attachments.attach(tenant, user, request.record.id, [file]),
      );
      return empty();
    },
    { bind },
  );
}
