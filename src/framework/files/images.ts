import { HeavyWork } from "#framework/fairness";
import { type Corner, doImageWork, type Encoding, type ImageFormat, type ImageWork, sizeOf } from "./image-work.ts";

/** An image's bytes, or a function that loads them once it is the image's turn. */
type Source = Uint8Array | (() => Promise<Uint8Array>);

/** More than a phone's usual photo has. */
const LARGE_PIXELS = 16_000_000;

// Each takes up to some hundred MB, or one of the four threads that files and passwords need too.
const decoding = new HeavyWork({ atOnce: 2 });

function transform(
  source: Source,
  { format, quality }: Encoding,
  change: Pick<ImageWork, "resize" | "overlay">,
): Promise<Buffer> {
  return decoding.run(async () => {
    const bytes = typeof source === "function" ? await source() : source;
    const [work, { width, height }] = [{ bytes, format, quality, ...change }, await sizeOf(bytes)];
    return width * height > LARGE_PIXELS ? (await import("./image-process.ts")).inOwnProcess(work) : doImageWork(work);
  });
}

/** Each takes an image's bytes and gives new ones, in the same format, or for GIF and TIFF as PNG. Only an animation's first frame is kept. A workspace's images take turns. */
export const images = {
  /** Fills the size by cropping, or with `fit: "inside"` fits within it. WebP by default. */
  thumbnail: (
    bytes: Source,
    options: Encoding & { width: number; height?: number; fit?: "cover" | "inside" },
  ): Promise<Buffer> => {
    const { width, height = width, fit = "cover" } = options;
    return transform(bytes, { format: "webp", ...options }, { resize: { width, height, fit } });
  },

  optimise: (bytes: Uint8Array, options: Encoding & { maxSide?: number } = {}): Promise<Buffer> => {
    const { maxSide = 2560 } = options;
    return transform(bytes, options, { resize: { width: maxSide, height: maxSide, fit: "inside" } });
  },

  convert: (bytes: Uint8Array, options: Encoding & { format: ImageFormat }): Promise<Buffer> =>
    transform(bytes, options, {}),

  /** Lays `mark`, with its own transparency, over a corner. It takes up at most `share` of each side. */
  watermark: (
    bytes: Uint8Array,
    options: Encoding & { mark: Uint8Array; corner?: Corner; share?: number },
  ): Promise<Buffer> => {
    const { mark, corner = "southeast", share = 0.25 } = options;
    return transform(bytes, options, { overlay: { mark, corner, share } });
  },
};
