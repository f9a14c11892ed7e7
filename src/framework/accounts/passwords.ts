import { randomBytes, timingSafeEqual } from "node:crypto";
import type * as Common from "@zxcvbn-ts/language-common";
import { z } from "zod";
import { requireOptional } from "#framework/errors";
import { normaliseText } from "#framework/i18n";
import { argon2id } from "./argon2-thread.ts";

// The smallest setting that OWASP recommends for Argon2id. Each hash records its own, so these can be raised.
const COST = { memory: 19_456, passes: 2, parallelism: 1 };
const ENCODED = /^\$argon2id\$v=19\$m=(\d+),t=(\d+),p=(\d+)\$([^$]+)\$([^$]+)$/;

const MIN_LENGTH = 8;
let common: ReadonlySet<string> | undefined;

function isCommon(password: string): boolean {
  if (!common) {
    // Loaded with the first new password, and by require so that schemas can stay synchronous.
    const { dictionary } = requireOptional<typeof Common>("@zxcvbn-ts/language-common");
    common = new Set(dictionary["passwords-common"].filter((each) => each.length >= MIN_LENGTH));
  }
  return common.has(normaliseText(password, "NFKC").toLowerCase());
}

/** The rule for a password that is being chosen: 8 to 200 characters, and not a common one in any letter case. */
export const newPassword = (): z.ZodString =>
  z
    .string()
    .min(MIN_LENGTH)
    .max(200)
    .refine((password) => !isCommon(password), "This password is too common. Choose another.");

// Normalising makes a password the same whichever keyboard composed it.
const derive = (password: string, nonce: Buffer, cost = COST, tagLength = 32): Promise<Buffer> =>
  argon2id({ message: normaliseText(password, "NFKC"), nonce, tagLength, ...cost });

const base64 = (bytes: Buffer): string => bytes.toString("base64").replace(/=+$/, "");

/** An Argon2id hash in the PHC string format. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const tag = await derive(password, salt);
  return `$argon2id$v=19$m=${COST.memory},t=${COST.passes},p=${COST.parallelism}$${base64(salt)}$${base64(tag)}`;
}

/** With no hash it does the same work and says no, so that the time taken doesn't tell who has an account. */
export async function verifyPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, memory, passes, parallelism, salt, tag] = ENCODED.exec(hash ?? "") ?? [];
  if (!salt || !tag) {
    await hashPassword(password);
    return false;
  }
  const expected = Buffer.from(tag, "base64");
  const cost = { memory: Number(memory), passes: Number(passes), parallelism: Number(parallelism) };
  return timingSafeEqual(await derive(password, Buffer.from(salt, "base64"), cost, expected.length), expected);
}
