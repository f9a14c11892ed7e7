import { UsageError } from "#framework/errors";
import { type FieldSpec, fieldsOf, specsOf } from "#framework/fields/internal";
import type { Model } from "#framework/orm";

/** The table of a `lines` or `many` field. `key` leads to the record, and for `many`, `otherKey` to what it is linked to. */
export interface Part {
  model: Model;
  key: string;
  otherKey: string;
}

export function partOf(owner: Model, spec: FieldSpec): Part {
  const model = spec.part?.();
  const references = Object.entries(model?.schema.columns ?? {}).filter(([name]) => name !== "tenant_id");
  const [key] =
    references.find(([, { references: to }]) => to?.table === owner.table && to.onDelete === "cascade") ?? [];
  const [otherKey = ""] = references.find(([name, column]) => column.references && name !== key) ?? [];
  if (model && key && (otherKey || spec.type === "lines")) return { model, key, otherKey };
  const problem = `"${model?.table}" can't hold the field "${spec.label}" of "${owner.table}".`;
  throw new UsageError(
    "BAD_MODEL",
    problem,
    `It needs a reference to "${owner.table}" that cascades, and for a many, one more.`,
  );
}

/** The model whose lines or links these are, if any. */
export function ownerOf(models: readonly Model[], part: Model): { model: Model; key: string } | undefined {
  for (const model of models) {
    const [, spec] = specsOf(fieldsOf(model)).find(([, each]) => each.part?.() === part) ?? [];
    if (spec) return { model, key: partOf(model, spec).key };
  }
  return undefined;
}

/** The model whose rows a field of `owner` refers to. @internal */
export function targetOf(owner: Model, spec: FieldSpec): Model | undefined {
  if (spec.type !== "many") return typeof spec.target === "string" ? owner : spec.target;
  const { model, otherKey } = partOf(owner, spec);
  // A model's references are to models.
  return model.columns[otherKey]?.behaviour.target as Model;
}

/** A field that refers to rows, perhaps within each of a record's lines. */
export interface Referring {
  name: string;
  spec: FieldSpec;
  /** The `lines` field that it is in. */
  within?: [name: string, spec: FieldSpec];
}

const refers = ({ type, target }: FieldSpec): boolean => target !== undefined || type === "many";

export const referringIn = (fields: Parameters<typeof specsOf>[0]): Referring[] =>
  specsOf(fields).flatMap(([name, spec]): Referring[] => {
    if (!spec.fields) return refers(spec) ? [{ name, spec }] : [];
    return referringIn(spec.fields).map((inner) => ({ ...inner, within: [name, spec] }));
  });

/** Each id that the values hold for such a field, with the name that an error about it has. */
export function idsIn(values: object | undefined, { name, within }: Referring): [path: string, id: number][] {
  const holders: [string, unknown][] = within
    ? (Object(values)[within[0]] ?? []).map((line: unknown, index: number) => [`${within[0]}.${index}.${name}`, line])
    : [[name, values]];
  return holders.flatMap(([path, holder]) =>
    [Object(holder)[name] ?? []].flat().map((id): [string, number] => [path, id]),
  );
}
