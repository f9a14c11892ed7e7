import { createHmac, timingSafeEqual } from "node:crypto";
import { Readable } from "node:stream";
import { z } from "zod";
import type { Clock } from "#framework/clock";
import { type AppKeys, type DerivedKeys, deriveKeys, type GivenOptions } from "#framework/config";
import { AppError, ForbiddenError, importOptional, NotFoundError, UsageError } from "#framework/errors";
import { type Request, type Response, ranged } from "#framework/http";
import type { TenantRef } from "#framework/orm";
import { defineJob, type PayloadOf } from "#framework/queue";
import { Disk, type LinkOptions } from "./disk.ts";
import type { Driver } from "./driver.ts";
import { type FileSettings, fileOptions } from "./settings.ts";

/** Removes the files of a tenant that is gone. It isn't that tenant's own job, since those are deleted with it. */
export const DeleteTenantFiles = defineJob("files.delete_tenant", {
  payload: z.object({ deletedTenantId: z.int() }),
  attempts: 20,
  timeoutSeconds: 3600,
});

/** Removes the files of a user who is gone. */
export const DeleteUserFiles = defineJob("files.delete_user", {
  payload: z.object({ userId: z.int() }),
  attempts: 20,
  timeoutSeconds: 3600,
});

const MAX_LINK_SECONDS = 7 * 24 * 3600;
// No browser runs a script from these. Everything else is sent as a download.
const SHOWN_IN_PLACE = /^(image\/(png|jpeg|gif|webp|avif)|video\/(mp4|webm)|audio\/\w+)$/;

const signatureOf = (key: Buffer, parts: readonly unknown[]): string =>
  createHmac("sha256", key).update(JSON.stringify(parts)).digest("base64url");

/** Whether the reader that a link names may still have its file. @internal */
export type ReaderCheck = (tenant: TenantRef, reader: string) => Promise<boolean>;

/** The app's file storage. Like a repository, it reads and writes nothing until it is told whose. */
export class Files {
  /** The route that `serve` answers. */
  readonly pattern = "/files/{path*}";
  readonly #settings: FileSettings;
  readonly #clock: Clock;
  readonly #keys: DerivedKeys;
  #loading: Promise<Driver> | undefined;
  #checkReader: ReaderCheck | undefined;

  constructor({
    settings,
    clock,
    appKey,
  }: { settings: GivenOptions<typeof fileOptions>; clock: Clock; appKey: AppKeys }) {
    this.#settings = fileOptions.parse(settings);
    this.#clock = clock;
    this.#keys = deriveKeys(appKey, "file links");
  }

  forTenant(tenant: TenantRef): Disk {
    if (Number.isSafeInteger(tenant?.id)) return this.#disk(`tenants/${tenant.id}`);
    throw new UsageError("TENANT_REQUIRED", "forTenant() was given no tenant.", "Pass request.tenant, or { id }.");
  }

  /** `forTenant`, whose signed URLs name a reader, who is checked at each fetch. @internal */
  forReader(tenant: TenantRef, reader: string): Disk {
    return this.#disk(`tenants/${tenant.id}`, reader);
  }

  /** The first check that is given stays. In an app that gives none, such a URL works until it expires. @internal */
  checkReadersWith(check: ReaderCheck): void {
    this.#checkReader ??= check;
  }

  /** A person's own files, such as an avatar. They go with their account. */
  forUser(user: { readonly id: number; readonly email: string }): Disk {
    if (Number.isSafeInteger(user?.id)) return this.#disk(`users/${user.id}`);
    throw new UsageError("USER_REQUIRED", "forUser() was given no user.", "Pass request.user.");
  }

  /** The files that belong to the app itself. */
  forApp(): Disk {
    return this.#disk("app");
  }

  /** Where chunked uploads wait until they are whole. `Uploads` keeps tenants apart within it. */
  get unfinished(): Disk {
    return this.#disk("unfinished");
  }

  /** Answers a signed URL, with ranges. */
  async serve(request: Request<{ params: { path: string } }>): Promise<Response> {
    const [expires, name, signature, reader] = ["expires", "name", "signature", "reader"].map(
      (key) => new URLSearchParams(request.search).get(key) ?? "",
    );
    const given = Buffer.from(String(signature));
    const signedBy = (key: Buffer): boolean => {
      const expected = Buffer.from(signatureOf(key, [request.params.path, expires, name, ...(reader ? [reader] : [])]));
      return given.length === expected.length && timingSafeEqual(given, expected);
    };
    if (!this.#keys.some(signedBy)) throw new ForbiddenError("This link is not valid.");
    const seconds = Math.floor(Number(expires) - this.#clock.nowMs() / 1000);
    if (!(seconds > 0)) throw new AppError(410, "LINK_EXPIRED", "This link has expired.");

    const [root = "", ...rest] = request.params.path.split("/");
    if (reader && (await this.#checkReader?.({ id: Number(rest[0]) }, reader)) === false)
      throw new ForbiddenError("You no longer have access to this file.");
    const [disk, path] = [this.#disk(root), rest.join("/")];
    const [found, type] = await Promise.all([disk.stat(path), disk.typeOf(path)]);
    if (!found) throw new NotFoundError();
    const inPlace = SHOWN_IN_PLACE.test(type);
    const response = ranged(request, {
      size: found.size,
      modifiedMs: found.modifiedAt.getTime(),
      type: inPlace || type === "application/pdf" ? type : "application/octet-stream",
      open: (range) => Readable.from(disk.stream(path, range), { objectMode: false }),
    });
    return response
      .download(name || (rest.at(-1) ?? ""), { inline: inPlace })
      .header(
        "content-security-policy",
        "default-src 'none'; img-src 'self'; media-src 'self'; style-src 'unsafe-inline'; sandbox allow-same-origin",
      )
      .header("x-content-type-options", "nosniff")
      .header("cache-control", reader ? "private, no-cache" : `private, max-age=${seconds}`);
  }

  /** The handler of `DeleteTenantFiles`. */
  async deleteTenant({ deletedTenantId }: PayloadOf<typeof DeleteTenantFiles>): Promise<void> {
    await this.#disk("tenants").deleteFolder(String(deletedTenantId));
    await this.unfinished.deleteFolder(String(deletedTenantId));
  }

  /** The handler of `DeleteUserFiles`. */
  async deleteUser({ userId }: PayloadOf<typeof DeleteUserFiles>): Promise<void> {
    await this.#disk("users").deleteFolder(String(userId));
  }

  /** Removes what a crash left of writes. */
  async pruneDrafts(before: Date): Promise<void> {
    await (await this.#driver()).pruneDrafts?.(before);
  }

  #disk(root: string, reader?: string): Disk {
    return new Disk(
      () => this.#driver(),
      root,
      (path, options) => this.#link(path, options, reader),
    );
  }

  #link(path: string, { ttlSeconds, name = "" }: LinkOptions, reader?: string): string {
    if (!(ttlSeconds >= 1 && ttlSeconds <= MAX_LINK_SECONDS))
      throw new UsageError("BAD_TTL", `A link can't last ${ttlSeconds} seconds.`, "Use 1 second to 7 days.");
    const query = {
      expires: String(Math.ceil(this.#clock.nowMs() / 1000 + ttlSeconds)),
      name: name.toWellFormed().replaceAll("\0", ""),
      ...(reader && { reader }),
    };
    const signature = signatureOf(this.#keys[0], [path, ...Object.values(query)]);
    return `/files/${path.split("/").map(encodeURIComponent).join("/")}?${new URLSearchParams({ ...query, signature })}`;
  }

  #driver(): Promise<Driver> {
    const { driver, s3, directory } = this.#settings;
    this.#loading ??=
      driver === "s3" && s3
        ? importOptional("aws4fetch", () => import("./drivers/s3.ts")).then(
            ({ S3Driver }) => new S3Driver(s3, this.#clock),
          )
        : import("./drivers/local.ts").then(({ LocalDriver }) => new LocalDriver(directory));
    return this.#loading;
  }
}
