import { displayOf } from "#framework/fields/internal";
import { type Phrase, phrasePair } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { type Access, accessOf } from "./access.ts";

type Right = "read" | "write" | "moderate" | "private";

/** The label of one of a model's permissions, in the words of its access rules. Only the model's name needs translating. */
export function permissionLabel(model: Model, right: Right): Phrase {
  const [{ many, single }, access] = [displayOf(model), accessOf(model)];
  if (right === "private") return phrasePair(many, "read and write private fields");
  if (single) return phrasePair(many, right === "read" ? "read" : "edit");
  return phrasePair(many, (access.isDeclared ? declared(access) : guessed(access))[right]);
}

type Labels = Record<Exclude<Right, "private">, string>;

const guessed = ({ owner }: Access): Labels => ({
  read: "read and export",
  write: "write, edit, and delete their own",
  moderate: owner ? "reach and delete anyone's" : "delete anyone's",
});

const declared = (access: Access): Labels => ({
  read: readLabel(access),
  write: writeLabel(access),
  moderate: moderateLabel(access),
});

function readLabel({ rows, shares }: Access): string {
  if (rows === "all") return "read and export";
  if (rows !== "own") return "read and export those that they have access to";
  return shares ? "read and export their own and those shared with them" : "read and export their own";
}

function writeLabel({ rows, shares, edit, delete: deletes }: Access): string {
  const [editing, deleting] = [edit, deletes].map((who) => {
    if (who === "anyone") return rows === "own" && !shares ? "own" : "any";
    if (who === "author" || who === "author or moderator") return "own";
    return typeof who === "function" ? "some" : "none";
  });
  const labels: Record<string, string> = {
    "any any": "add, and edit and delete anyone's",
    "any own": "add, edit anyone's, and delete their own",
    "own own": "add, and edit and delete their own",
    "none none": "add",
  };
  return labels[`${editing} ${deleting}`] ?? "add, and change as the rules allow";
}

function moderateLabel({ rows, shares, edit, delete: deletes, move }: Access): string {
  const isByModerators = (who: unknown): boolean => typeof who === "function" || /moderator/.test(String(who));
  const isUsual = deletes === "author or moderator" && ![edit, ...Object.values(move)].some(isByModerators);
  if (isUsual && rows === "all") return "delete, restore and purge anyone's";
  if (isUsual && rows === "own")
    return shares ? "see, share, delete and purge anyone's" : "see, delete and purge anyone's";
  if (deletes === "nobody" && rows === "own" && edit === "nobody") return "see anyone's";
  return "act as a moderator, on anyone's";
}
