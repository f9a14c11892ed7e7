import { join } from "node:path";
import { z } from "zod";
import { defineOptions, type Env, type ParsedOptions } from "#framework/config";

const s3 = z.object({
  bucket: z.string().min(1),
  region: z.string().default("us-east-1"),
  /** Without it, AWS. */
  endpoint: z.string().optional(),
  /** Whether the bucket is in the path, and not in the host's name. */
  pathStyle: z.boolean().default(false),
  accessKeyId: z.string().min(1),
  secretAccessKey: z.string().min(1),
  /** Comes with temporary keys. */
  sessionToken: z.string().optional(),
  timeoutMs: z.int().min(1).default(30_000),
});
export type S3Settings = z.output<typeof s3>;

export const fileOptions = defineOptions(
  "Files",
  z
    .object({ driver: z.enum(["local", "s3"]).default("local"), directory: z.string().default(""), s3: s3.optional() })
    .refine(
      ({ driver, directory, s3 }) => (driver === "s3" ? s3 : directory),
      "local needs a directory, and s3 needs s3",
    ),
);
/** The file storage's settings, as `readFileSettings` gives them. */
export type FileSettings = ParsedOptions<typeof fileOptions>;

/** Reads `FILES_DRIVER` and the `S3_*` settings. */
export function readFileSettings(env: Env, { storageDir }: { storageDir: string }): FileSettings {
  const driver = env.oneOf("FILES_DRIVER", ["local", "s3"], "local");
  const required = (name: string): string => {
    const value = env.string(name, "");
    if (driver === "s3" && !value) env.problem(name, "is required when FILES_DRIVER is s3.");
    return value;
  };
  const [bucket, endpoint] = [required("S3_BUCKET"), env.string("S3_ENDPOINT")];
  if (!/^[\w.-]*$/.test(bucket)) env.problem("S3_BUCKET", "must be the bucket's name alone.");
  if (endpoint && !/^https?:\/\/[^/@\s]+\/?$/.test(endpoint))
    env.problem("S3_ENDPOINT", "must be an address with no path, such as https://fra1.digitaloceanspaces.com.");
  const settings = {
    bucket,
    endpoint,
    region: env.string("S3_REGION", s3.shape.region.parse(undefined)),
    // A dot in the bucket's name doesn't fit AWS's certificate.
    pathStyle: env.boolean("S3_PATH_STYLE", endpoint !== undefined || bucket.includes(".")),
    accessKeyId: required("S3_ACCESS_KEY_ID"),
    secretAccessKey: required("S3_SECRET_ACCESS_KEY"),
    sessionToken: env.string("S3_SESSION_TOKEN"),
    timeoutMs: env.integer("S3_TIMEOUT_MS", s3.shape.timeoutMs.parse(undefined), { min: 1 }),
  };
  return { driver, directory: join(storageDir, "files"), s3: driver === "s3" ? settings : undefined };
}
