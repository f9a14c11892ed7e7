import type { Variables } from "../env.ts";
import { adviceOn, isOutranked } from "../unread.ts";
import type { AppCode } from "./app-code.ts";
import { type Branch, leavesOf } from "./tree.ts";
import { namesOf } from "./variables.ts";

/** What a `config/` folder holds. */
export interface Folder {
  files: readonly { file: string; tree: Branch }[];
  /** Files that look like settings, and that no `APP_ENV` would load. */
  others: readonly string[];
  code: Pick<AppCode, "asksFor" | "mentions">;
}

/** A warning for each key that was probably meant as a setting and isn't `read`, and each file that nothing reads. */
export function unreadIn({ files, others, code }: Folder, read: readonly string[], variables: Variables): string[] {
  const isUsed = (file: string): boolean => {
    const name = file.replace(/.*\//, "");
    // config.ts may know more environments than ours, and a setting may name a file.
    if (code.mentions(/\/env\/[^/.]+\.mlc$/.test(file) ? `"${name.replace(".mlc", "")}"` : name)) return true;
    return Object.values(variables).some((value) => value?.includes(name));
  };
  const rule = "Only config/*.mlc and config/env/<APP_ENV>.mlc hold settings.";
  return [
    ...files.flatMap(({ file, tree }) => unreadInFile(file, tree, read, code)),
    ...others.filter((file) => !isUsed(file)).map((file) => `${file} is not read. ${rule}`),
  ];
}

function unreadInFile(file: string, tree: Branch, read: readonly string[], code: Folder["code"]): string[] {
  const keys = Array.from(leavesOf(tree), ([path, leaf]) => {
    const names = namesOf(path, leaf);
    const isSetting = names.some((name) => read.includes(name) || isOutranked(name));
    return { key: path.join("."), section: path[0], where: leaf.where, name: names.at(-1) ?? "", isSetting };
  });
  const sectionsWithSettings = new Set(keys.filter(({ isSetting }) => isSetting).map(({ section }) => section));
  const unread = keys.filter(({ key, name, isSetting }) => !isSetting && !code.asksFor(key) && !code.asksFor(name));
  const lines = unread.flatMap(({ key, section, where, name }) => {
    const advice = adviceOn(name, read, { isKey: true, isAmongSettings: sectionsWithSettings.has(section) });
    return advice ? `${key} at ${where} is not read. ${advice}` : [];
  });
  if (unread.length < keys.length || lines.length === keys.length) return lines;
  return [`${file} is not read. None of its keys is a setting, and no code asks config.mlc for one.`, ...lines];
}
