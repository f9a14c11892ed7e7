export {
  type AppKeys,
  type DerivedKeys,
  decryptWithAny,
  deriveKeys,
  keyList,
  type Resealed,
  readAppKeys,
} from "./app-keys.ts";
export { decrypt, deriveKey, encrypt } from "./cipher.ts";
export { decodeText } from "./decode-text.ts";
export { Env, type ShownSettings, type Variables, warningsOn } from "./env.ts";
export { readEnvFile } from "./env-file.ts";
export { Mlc } from "./mlc/mlc.ts";
export { readMlc } from "./mlc/read.ts";
export type { MlcValue } from "./mlc/tree.ts";
export { misspeltSetting } from "./nearest-setting.ts";
export { defineOptions, type GivenOptions, type ParsedOptions } from "./options.ts";
export { storedKey } from "./stored-key.ts";
