import type { IncomingMessage } from "node:http";
import { decodeText } from "#framework/config";
import { BadRequestError, UploadError } from "#framework/errors";
import { brokenOff, tooLarge, tooSlow } from "./body-stream.ts";
import { parseForm, parseJson } from "./parse-input.ts";

export const FORM_TYPE = /^application\/x-www-form-urlencoded\s*(;|$)/i;
export const MULTIPART_TYPE = /^multipart\/form-data\s*(;|$)/i;
const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;

export const hasBody = ({ headers }: IncomingMessage): boolean =>
  headers["transfer-encoding"] !== undefined || Number(headers["content-length"] ?? 0) > 0;

export interface ParsedBody {
  value: unknown;
  size: number;
}

/** Reads and parses a JSON or form body. No body reads as `{}`. One that is all there already needs no promise. */
export function readBody(
  raw: IncomingMessage,
  limitBytes: number,
  timeoutMs: number,
): ParsedBody | Promise<ParsedBody> {
  if (!hasBody(raw)) return { value: {}, size: 0 };
  const {
    "content-type": type = "",
    "content-encoding": encoding = "identity",
    "content-length": length,
  } = raw.headers;
  const parse =
    type === "application/json" || JSON_TYPE.test(type) ? parseJson : FORM_TYPE.test(type) ? parseForm : undefined;
  if (!parse) throw new UploadError("Send the body as application/json or application/x-www-form-urlencoded.", 415);
  if (encoding !== "identity") throw new UploadError("Send the body without compression.", 415);
  if (Number(length) > limitBytes) throw tooLarge(limitBytes);

  const parsed = (bytes: Buffer): ParsedBody => {
    if (bytes.length === 0) return { value: {}, size: 0 };
    const charset = type.includes(";") ? /charset="?([\w-]+)/i.exec(type)?.[1]?.toLowerCase() : undefined;
    return { value: parse(textOf(bytes, charset)), size: bytes.length };
  };
  return raw.readableLength === Number(length)
    ? parsed(raw.read())
    : readBytes(raw, limitBytes, timeoutMs).then(parsed);
}

/** Parses a raw body as a JSON body is parsed, within the same limits, or throws a 400. */
export const jsonOf = (bytes: Buffer): unknown => parseJson(textOf(bytes));

function textOf(bytes: Buffer, charset?: string): string {
  const text = decodeText(bytes, charset);
  if (text === undefined) throw new BadRequestError("The body is not valid text in its encoding. Send it as UTF-8.");
  return text;
}

function readBytes(raw: IncomingMessage, limitBytes: number, timeoutMs: number): Promise<Buffer> {
  if (raw.destroyed) throw brokenOff();

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (error?: Error): void => {
      clearTimeout(timer);
      raw.off("data", onData).off("end", finish).off("close", onClose);
      if (error) reject(error);
      else resolve(Buffer.concat(chunks, size));
    };
    const onData = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > limitBytes) finish(tooLarge(limitBytes));
      else chunks.push(chunk);
    };
    const onClose = (): void => finish(brokenOff());
    const timer = setTimeout(() => finish(tooSlow(timeoutMs)), timeoutMs);
    raw.on("data", onData).on("end", finish).on("close", onClose);
  });
}
