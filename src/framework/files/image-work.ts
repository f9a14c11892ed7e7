import type { Sharp } from "sharp";
import { importOptional, UploadError } from "#framework/errors";
import { contentType } from "./content-type.ts";

export type ImageFormat = "jpeg" | "png" | "webp" | "avif";
export type Corner = "northwest" | "northeast" | "southwest" | "southeast" | "centre";
export type Encoding = { format?: ImageFormat; quality?: number };

/** What to make of an image, as plain values, so that another process can be told. */
export interface ImageWork extends Encoding {
  bytes: Uint8Array;
  /** It is never enlarged. */
  resize?: { width: number; height: number; fit: "cover" | "inside" };
  overlay?: { mark: Uint8Array; corner: Corner; share: number };
}

const MAX_PIXELS = 50_000_000;

/** Whether `images` can read this type. SVG is left out, since it is a document and not pixels. */
export const isImage = (type: string): boolean => /^image\/(png|jpeg|gif|webp|avif|tiff)$/.test(type);

async function open(bytes: Uint8Array): Promise<Sharp> {
  if (!isImage(contentType(bytes))) throw new UploadError("This is not an image that can be read.", 415);
  const { default: sharp } = await importOptional("sharp", () => import("sharp"));
  return sharp(bytes, { limitInputPixels: MAX_PIXELS, autoOrient: true, failOn: "error" });
}

/** Its size the right way up, from its header. */
export async function sizeOf(bytes: Uint8Array): Promise<{ width: number; height: number }> {
  return (await (await open(bytes)).metadata().catch(refuse)).autoOrient;
}

/** Opens an image the right way up, changes it, and encodes it without its metadata, such as where it was taken. */
export async function doImageWork({ bytes, format, quality = 80, resize, overlay }: ImageWork): Promise<Buffer> {
  const image = await open(bytes);
  const type = contentType(bytes);
  const chosen = format ?? (["jpeg", "webp", "avif"] as const).find((own) => type === `image/${own}`) ?? "png";
  // Apart from the catch below, so that a wrong option isn't blamed on the image.
  if (resize) image.resize({ ...resize, withoutEnlargement: true });
  if (overlay) {
    const size = await sizeOf(bytes);
    const part = (side: number): number => Math.max(1, Math.floor(side * Math.min(overlay.share, 1)));
    const fitting = { width: part(size.width), height: part(size.height), fit: "inside" } as const;
    const input = await doImageWork({ bytes: overlay.mark, resize: fitting, format: "png" });
    image.composite([{ input, gravity: overlay.corner }]);
  }
  if (chosen === "jpeg") image.flatten({ background: "white" });
  image.toFormat(chosen, chosen === "png" ? { compressionLevel: 9 } : { quality });
  return image.toBuffer().catch(refuse);
}

function refuse(cause: Error): never {
  if (/pixel limit/.test(cause.message))
    throw new UploadError("The image has more than :count pixels.", 413, { values: { count: MAX_PIXELS } });
  if (/too large for/.test(cause.message))
    throw new UploadError("The image is too large for this format.", 413, { cause });
  throw new UploadError("This is not an image that can be read.", 415, { cause });
}
