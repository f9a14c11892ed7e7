import { displayOf, fieldsOf, titleOf } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Model } from "#framework/orm";

type Text =
  "many" | "one" | "new" | "edit" | "created" | "saved" | "deleted" | "restored" | "purged" | "none" | "search";

/** The usual texts about a model, in the reader's language. Only the model's two names need translating. */
export function wording({ t }: Request, model: Model): Record<Text, string> & { title(row: { id: unknown }): string } {
  const display = displayOf(model);
  const [one, Many] = [t.message(display.one), t.message(display.many)];
  const One = one.replace(/^./u, (first) => first.toLocaleUpperCase(t.locale));
  // Not in a name such as "FAQs".
  const many = Many.replace(/^.(?!\p{Lu})/u, (first) => first.toLocaleLowerCase(t.locale));
  const say = (text: string): string => t.message(text, { one, One, many, Many });
  const isWorded = /^(string|text)$/.test(model.columns[display.title ?? ""]?.spec.type ?? "");
  const isUnnumbered = (row: object): boolean =>
    fieldsOf(model)[display.title ?? ""]?.spec.type === "sequence" && !Object(row)[display.title ?? ""];
  return {
    many: Many,
    one: One,
    new: say("New :one"),
    edit: say("Edit :one"),
    created: say(":One created."),
    saved: say(":One saved."),
    deleted: say(":One deleted."),
    restored: say(":One restored."),
    purged: say(":One purged."),
    none: say("No :many yet"),
    search: say("Search :many"),
    // A number alone says little: "Order 12".
    title: (row) => (isWorded && !isUnnumbered(row) ? titleOf(model, row) : `${One} ${titleOf(model, row)}`),
  };
}
