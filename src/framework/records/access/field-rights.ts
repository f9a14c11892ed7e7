import { z } from "zod";
import { ForbiddenError, UsageError } from "#framework/errors";
import {
  changesOf,
  Field,
  type FieldSpec,
  type Fields,
  type Row,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import type { Schema } from "#framework/validation";
import { isSameValue } from "../compare.ts";

type Holder = { permissions?: ReadonlySet<string> };

const has = ({ permissions }: Holder, name: string | undefined): boolean =>
  name === undefined || permissions?.has(name) === true;

export const mayReadField = (actor: Holder, { restricted }: FieldSpec): boolean => has(actor, restricted?.read);

/** Whether this names a field that the actor may not read. A column that is no field is never hidden. @internal */
export function isHiddenField(actor: Holder, fields: Fields, name: string): boolean {
  const spec = fields[name]?.spec;
  return spec !== undefined && !mayReadField(actor, spec);
}

// Whoever could set a value without reading it could still find it out, by trying.
export const mayWriteField = (actor: Holder, spec: FieldSpec): boolean =>
  mayReadField(actor, spec) && has(actor, spec.restricted?.write);

// `Links` goes by a field's spec, so each field has one read-only form.
const readOnlyForms = new WeakMap<FieldSpec, Fields[string]>();

/** The fields as they are for this actor: without those that they may not read, and read-only where they may not write. @internal */
export function fieldsFor(actor: Holder, fields: Fields): Fields {
  const specs = specsOf(fields);
  if (specs.every(([, spec]) => mayWriteField(actor, spec))) return fields;
  const readOnly = (spec: FieldSpec): Fields[string] => {
    const field = readOnlyForms.get(spec) ?? new Field(spec).readOnly();
    readOnlyForms.set(spec, field);
    return field;
  };
  const readable = specs.filter(([, spec]) => mayReadField(actor, spec));
  return Object.fromEntries(
    readable.map(([name, spec]) => [name, mayWriteField(actor, spec) ? { spec } : readOnly(spec)]),
  );
}

/** Takes out of a row the values that the actor may not read. @internal */
export function hideFields<R extends Values>(actor: Holder, fields: Fields, row: R): R {
  for (const [name, spec] of specsOf(fields)) if (!mayReadField(actor, spec)) delete row[name];
  return row;
}

/** The values without those that the actor may not write. It refuses such a value, unless they only sent back what they read. */
export function writableValues(actor: Holder, fields: Fields, values: Values, before?: Row): Values {
  const own = { ...values };
  for (const [name, spec] of specsOf(fields)) {
    if (!(name in own) || mayWriteField(actor, spec)) continue;
    const stored = before ? before[name] : (spec.blank ?? null);
    if (!mayReadField(actor, spec) || !isSameValue(spec, own[name], stored))
      throw new ForbiddenError('You may not change ":field".', { values: { field: name } });
    delete own[name];
  }
  return own;
}

const narrowed = new WeakMap<Schema<object>, Map<string, Schema<object>>>();

/** A whole record's schema for this actor: a field that they may not write isn't demanded, and isn't blanked. */
export function inputFor(actor: Holder, fields: Fields, input: Schema<object>): Schema<object> {
  const closed = Object.entries(fields).filter(([, { spec }]) => spec.input && !mayWriteField(actor, spec));
  if (closed.length === 0) return input;
  if (!(input instanceof z.ZodObject))
    throw new UsageError(
      "BAD_FIELD",
      "A record with restricted fields needs an object schema.",
      "Use refine, not transform.",
    );
  const [key, known] = [closed.map(([name]) => name).join(), narrowed.get(input) ?? new Map()];
  if (!known.has(key))
    narrowed.set(input, known.set(key, input.safeExtend(changesOf(Object.fromEntries(closed)).shape)));
  return known.get(key);
}
