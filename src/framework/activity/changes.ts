import type { Audited } from "#framework/accounts";
import { fieldsOf } from "#framework/fields";
import { isHiddenField } from "#framework/records";

/** The name of a change to a row's public link. Its value is `created`, `revoked` or `extended`, if that is known. */
export const PUBLIC_LINK = "public link";

const LINK_NAMES = [PUBLIC_LINK, "link_hash", "link_expires_at"];

/** One thing that an entry changed. Pass `label` and `choice` through `t.message`. */
export interface ActivityChange {
  name: string;
  label: string;
  /** The new value of a `logged` column, as it is stored. */
  value?: string;
  /** That value's label, if its field has choices. */
  choice?: string;
}

/** An entry's changes that the reader may know of, one for each label. `audited` are the models that have its subject. */
export function changesIn(
  changed: readonly string[],
  audited: readonly Audited[],
  permissions: ReadonlySet<string>,
): ActivityChange[] {
  const byLabel = new Map<string, ActivityChange>();
  for (const text of changed) {
    const [name = "", stored] = text.split(/: (.*)/s);
    if (audited.some(({ model }) => isHiddenField({ permissions }, fieldsOf(model), name))) continue;
    const value = stored === "null" ? undefined : stored;
    const change = LINK_NAMES.includes(name)
      ? { name: PUBLIC_LINK, label: PUBLIC_LINK, value }
      : audited.map((each) => labelled(each, name, value)).find(Boolean);
    if (change && !byLabel.has(change.label)) byLabel.set(change.label, change);
  }
  return [...byLabel.values()];
}

function labelled({ model, columns }: Audited, name: string, value: string | undefined): ActivityChange | undefined {
  const spec = fieldsOf(model)[name]?.spec;
  const hasLabels = columns !== undefined || model.display?.fields !== undefined;
  const label = columns?.[name] ?? spec?.label ?? (hasLabels ? undefined : name.replaceAll("_", " "));
  if (label === undefined) return undefined;
  return { name, label, value, choice: value === undefined ? undefined : spec?.choices?.[value] };
}
