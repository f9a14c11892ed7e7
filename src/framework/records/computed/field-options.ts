import { UsageError } from "#framework/errors";
import { type FieldSpec, fieldOfType, fieldsOf, specsOf } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { targetOf } from "../parts.ts";

/** Stops the boot where a field's option names another field, or a status, that the record doesn't have. */
export function checkFieldOptions(model: Model): void {
  const fields = fieldsOf(model);
  const statuses = Object.keys(fieldOfType(fields, "status")?.[1].choices ?? {});
  const typeOf = (name: string): string | undefined => fields[name]?.spec.type;

  function mistakeIn({ money, numbering, frozen = [], from }: FieldSpec): [problem: string, fix: string] | undefined {
    if (money?.currency !== undefined && typeOf(money.currency) !== "currency")
      return [`takes its currency from "${money.currency}"`, "Name a field.currency of the record."];
    if (numbering?.year !== undefined && typeOf(numbering.year) !== "date")
      return [`takes its year from "${numbering.year}"`, "Name a field.date of the record."];
    const unknown = [...(numbering?.on ?? []), ...frozen].find((status) => !statuses.includes(status));
    if (unknown !== undefined)
      return [`names the status "${unknown}"`, `The statuses are: ${statuses.join(", ") || "none"}.`];
    if (frozen.includes(statuses[0] ?? ""))
      return ["is frozen from the start", 'Write edit: "nobody" in its access rules.'];
    if (from === undefined) return undefined;
    const leading = /^(parent|reference)$/.test(typeOf(from) ?? "") ? fields[from]?.spec : undefined;
    const target = leading && targetOf(model, leading);
    const currencies = target ? specsOf(fieldsOf(target)).filter(([, { type }]) => type === "currency") : [];
    if (currencies.length === 1) return undefined;
    return [`is from "${from}"`, "Name a parent or a reference whose records have one field.currency."];
  }

  for (const [name, spec] of specsOf(fields).flatMap((own) => [own, ...specsOf(own[1].fields ?? {})])) {
    const [problem, fix] = mistakeIn(spec) ?? [];
    if (problem && fix) throw new UsageError("BAD_FIELD", `The field "${name}" of "${model.table}" ${problem}.`, fix);
  }
}
