import type { Sharp } from "sharp";
import { importOptional, UploadError } from "#framework/errors";
import { HeavyWork } from "#framework/fairness";
import { contentType } from "./content-type.ts";

export type ImageFormat = "jpeg" | "png" | "webp" | "avif";
type Corner = "northwest" | "northeast" | "southwest" | "southeast" | "centre";
type Encoding = { format?: ImageFormat; quality?: number };
type Change = (image: Sharp) => Sharp | Promise<Sharp>;

const MAX_PIXELS = 50_000_000;

/** Whether `images` can read this type. SVG is left out, since it is a document and not pixels. */
export const isImage = (type: string): boolean => /^image\/(png|jpeg|gif|webp|avif|tiff)$/.test(type);

/** An image's bytes, or a function that loads them once it is the image's turn. */
type Source = Uint8Array | (() => Promise<Uint8Array>);

// The largest image takes about 200 MB while it is open, and one of the four threads that files and passwords need too.
const decoding = new HeavyWork({ atOnce: 2 });

const transform = (source: Source, encoding: Encoding, change: Change): Promise<Buffer> =>
  decoding.run(async () => transformNow(typeof source === "function" ? await source() : source, encoding, change));

/** Opens an image the right way up, changes it, and encodes it without its metadata, such as where it was taken. */
async function transformNow(bytes: Uint8Array, { format, quality = 80 }: Encoding, change: Change): Promise<Buffer> {
  const type = contentType(bytes);
  if (!isImage(type)) throw new UploadError("This is not an image that can be read.", 415);
  const { default: sharp } = await importOptional("sharp", () => import("sharp"));
  const chosen = format ?? (["jpeg", "webp", "avif"] as const).find((own) => type === `image/${own}`) ?? "png";
  // Built apart from the try below, so that a wrong option isn't blamed on the image.
  const image = await change(sharp(bytes, { limitInputPixels: MAX_PIXELS, autoOrient: true, failOn: "error" }));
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

/** Each takes an image's bytes and gives new ones, in the same format, or for GIF and TIFF as PNG. Only an animation's first frame is kept. A workspace's images take turns. */
export const images = {
  /** Fills the size by cropping, or with `fit: "inside"` fits within it. WebP by default. */
  thumbnail: (
    bytes: Source,
    options: Encoding & { width: number; height?: number; fit?: "cover" | "inside" },
  ): Promise<Buffer> => {
    const { width, height = width, fit = "cover" } = options;
    return transform(bytes, { format: "webp", ...options }, (image) =>
      image.resize({ width, height, fit, withoutEnlargement: true }),
    );
  },

  optimise: (bytes: Uint8Array, options: Encoding & { maxSide?: number } = {}): Promise<Buffer> => {
    const { maxSide = 2560 } = options;
    return transform(bytes, options, (image) =>
      image.resize(maxSide, maxSide, { fit: "inside", withoutEnlargement: true }),
    );
  },

  convert: (bytes: Uint8Array, options: Encoding & { format: ImageFormat }): Promise<Buffer> =>
    transform(bytes, options, (image) => image),

  /** Lays `mark`, with its own transparency, over a corner. It takes up at most `share` of each side. */
  watermark: (
    bytes: Uint8Array,
    options: Encoding & { mark: Uint8Array; corner?: Corner; share?: number },
  ): Promise<Buffer> => {
    const { mark, corner = "southeast", share = 0.25 } = options;
    return transform(bytes, options, async (image) => {
      const size = (await image.metadata().catch(refuse)).autoOrient;
      const [width = 1, height] = [size.width, size.height].map((side) =>
        Math.max(1, Math.floor(side * Math.min(share, 1))),
      );
      return image.composite([
        { input: await images.thumbnail(mark, { width, height, fit: "inside", format: "png" }), gravity: corner },
      ]);
    });
  },
};
