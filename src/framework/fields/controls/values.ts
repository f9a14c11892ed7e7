import type { Content } from "#framework/view";
import type { FieldSpec, Place } from "../field.ts";

export const isNumeric = ({ type }: FieldSpec): boolean => /^(integer|decimal|money)$/.test(type);

export const shown = (value: unknown, place: Place): Content =>
  value === null || value === undefined ? undefined : place.spec.show(value, place);

/** In a line nothing is marked as required, since a spare one is left blank. */
export function controlOf(name: string, value: unknown, place: Place, autofocus = false): Content {
  const { request, spec, brief } = place;
  const [label, hint] = [request.t.message(spec.label), spec.hint && request.t.message(spec.hint)];
  const required = spec.blank === undefined && !brief && !(spec.initial && spec.input?.safeParse(null).success);
  return spec.control?.({ name, label, hint, autofocus, required }, value, place);
}
