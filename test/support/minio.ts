import { randomUUID } from "node:crypto";
import { AwsClient } from "aws4fetch";
import { afterAll } from "vitest";
import { startServer } from "./servers.js";

// MinIO's own defaults.
const ROOT = { accessKeyId: "minioadmin", secretAccessKey: "minioadmin" };

/** A MinIO server on loopback, which starts when it is first needed and stops after the file's tests. */
export function minioForFile() {
  let starting = null;
  afterAll(async () => (await starting)?.[Symbol.asyncDispose]());

  async function asRoot(service, method, path, body) {
    starting ??= startServer("minio");
    const { url } = await starting;
    const headers = body && { "content-type": "application/x-www-form-urlencoded" };
    const client = new AwsClient({ ...ROOT, service, region: "us-east-1" });
    const answer = await client.fetch(url + path, { method, headers, body });
    const xml = await answer.text();
    if (!answer.ok) throw new Error(`MinIO answered ${answer.status}: ${xml}`);
    return { url, xml };
  }

  return {
    asRoot,
    /** The settings that point the app at an empty bucket. */
    async newBucket() {
      const bucket = randomUUID();
      const { url } = await asRoot("s3", "PUT", `/${bucket}`);
      return {
        FILES_DRIVER: "s3",
        S3_ENDPOINT: url,
        S3_BUCKET: bucket,
        S3_ACCESS_KEY_ID: ROOT.accessKeyId,
        S3_SECRET_ACCESS_KEY: ROOT.secretAccessKey,
      };
    },
    /** The settings for temporary keys, from MinIO's own token service. */
    async temporaryKeys() {
      const { xml } = await asRoot("sts", "POST", "/", "Action=AssumeRole&Version=2011-06-15&DurationSeconds=900");
      const field = (name) => new RegExp(`<${name}>([^<]+)`).exec(xml)[1];
      return {
        S3_ACCESS_KEY_ID: field("AccessKeyId"),
        S3_SECRET_ACCESS_KEY: field("SecretAccessKey"),
        S3_SESSION_TOKEN: field("SessionToken"),
      };
    },
  };
}
