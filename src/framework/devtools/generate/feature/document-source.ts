import { fieldsOf } from "#framework/fields";
import type { MadeField } from "../models/field-source.ts";
import { type Shape, titleAmong } from "./shape.ts";

const IN_AN_ADDRESS = /address|street|city|town|post|zip|region|country|vat|tax_(id|number)/;

const call = (method: string, names: readonly string[]): string | false =>
  names.length > 0 && `doc.${method}(${names.map((name) => `"${name}"`).join(", ")})`;

/** The blocks of a feature's document, as source. A document goes to outsiders, so it has no private field and no status. */
export function documentSource({ fields }: Shape, { ofUser }: { ofUser: boolean }): string {
  const printed = fields.filter(
    ({ value: { spec } }) => !spec.restricted && !spec.upload && !/^(status|currency)$/.test(spec.type),
  );
  const named = (test: (made: MadeField) => unknown): string[] => printed.filter(test).map(({ name }) => name);
  const addressee = printed.find(({ value, target }) => target && /^(reference|parent)$/.test(value.spec.type));
  const addressLines = Object.entries(addressee?.target ? fieldsOf(addressee.target.model) : {}).flatMap(
    ([name, { spec }]) =>
      /^(string|text)$/.test(spec.type) && !spec.restricted && IN_AN_ADDRESS.test(name) ? name : [],
  );
  const title = titleAmong(fields);
  const facts = named(
    (made) => made !== addressee && made.name !== title && !made.value.spec.long && !made.value.spec.formula,
  );
  const beside = [addressee && call("address", [addressee.name, ...addressLines]), call("facts", facts)].filter(
    Boolean,
  );
  return [
    !ofUser && "doc.letterhead()",
    "doc.heading()",
    beside.length > 1 ? `doc.columns(${beside.join(", ")})` : beside[0],
    call(
      "lines",
      named(({ value }) => value.spec.fields),
    ),
    call(
      "totals",
      named(({ value }) => value.spec.formula),
    ),
    ...named(({ value }) => value.spec.long && !value.spec.fields).map((name) => call("paragraph", [name])),
  ]
    .filter(Boolean)
    .map((each) => `${each},`)
    .join("\n");
}
