import type { Standing } from "#framework/accounts";
import { token } from "#framework/container";
import type { Phrase, Translator } from "#framework/i18n";
import type { Model, RowOf } from "#framework/orm";

/** Something that a plan may limit. Those of one `name` are added up. */
export interface Quota {
  readonly name: string;
  readonly label: string;
  readonly model: Model<string, true>;
  /** The columns that hold its bytes, each as a number or as a file field. With none, rows are counted. */
  readonly bytes: readonly string[];
}

/** What a workspace may have, by the names of quotas. What isn't named has no limit. */
export interface Allowance {
  readonly label: string;
  readonly limits: Readonly<Record<string, number>>;
}

/** Bound by whichever feature has the plans. Without it there are no limits. */
export const AllowanceOf = token<(standing: Standing) => Allowance>("AllowanceOf");

/** Bound beside `AllowanceOf`. It decides what a refusal tells people to do. */
export const WhoChangesPlans = token<"owner" | "operator">("WhoChangesPlans");

/** For a feature's `quotas`: a model's live rows. A plan that has this `name` among its limits then holds it to that. */
export const counts = (name: string, label: Phrase, model: Model<string, true>): Quota => ({
  name,
  label,
  model,
  bytes: [],
});

/** For a feature's `quotas`: a column of bytes, which go towards the limit called `files`. File fields do without being listed. */
export const countsBytes = <M extends Model<string, true>>(model: M, ...bytes: (keyof RowOf<M> & string)[]): Quota => ({
  name: "files",
  label: "Files",
  model,
  bytes,
});

/** A number of rows, or bytes in MB or GB. */
export function amountOf(t: Pick<Translator, "number">, amount: number, inBytes: boolean): string {
  if (!inBytes) return t.number(amount);
  const [unit, size] = amount >= 1e9 ? ["GB", 1e9] : ["MB", 1e6];
  return `${t.number(amount / size, { maximumFractionDigits: 1 })} ${unit}`;
}
