import { type FieldErrors, ValidationError } from "#framework/errors";
import { type Fields, specsOf, type Values } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import { currencySigns } from "#framework/sheets/internal";
import type { CellRow } from "./cells.ts";

/**
 * Gives the function that refuses a row whose amounts have another currency's sign. The record's currency may come from
 * the row, a stored value, a default or another record, so it is only known once the row has been planned.
 */
export function signChecker(fields: Fields, t: Translator): (row: CellRow, record: Values) => void {
  const amounts = specsOf(fields).filter(([, { money, input }]) => money?.currency && input);
  const known = new Map<string, string[]>();
  return (row, record) => {
    const errors: FieldErrors = {};
    for (const [name, { money }] of amounts) {
      const [sign, currency] = [row.signOf(name), record[money?.currency ?? ""]];
      if (!sign || typeof currency !== "string") continue;
      if (!known.has(currency)) known.set(currency, currencySigns(currency, t.locale));
      if (!known.get(currency)?.includes(sign))
        errors[name] = [t.message("This was given in :stated, and must be in :own.", { stated: sign, own: currency })];
    }
    if (Object.keys(errors).length > 0) throw new ValidationError(errors);
  };
}
