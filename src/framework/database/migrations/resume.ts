import { UsageError } from "#framework/errors";
import type { Recovery, SchemaDialect } from "../engines/engine.ts";
import type { StoredTable } from "../schema/table-spec.ts";
import { stepChecksum } from "./migration.ts";
import { type Attempt, commandFor, NOT_STARTED, type Progress, titleOf, type Unfinished } from "./progress.ts";
import type { Step } from "./schema-builder.ts";
import { afterStep, describeStep, isInPlace, isRaw } from "./step-effects.ts";

/** What to do about a step that may or may not be whole. Steps count from 1. */
export const settleByHand = (attempt: Attempt, number: number): string =>
  [
    "Look at the database, and then do one of these:",
    `  undo what the step did, and run: ${commandFor(attempt, number)}`,
    `  finish the step by hand, and run: ${commandFor(attempt, number + 1)}`,
  ].join("\n");

export const nameTheStep = (attempt: Attempt): string =>
  `Look at the database, and run this with N the first step that isn't applied: ${commandFor(attempt, "N")}`;

/** The progress of someone who says that all before step `number` is applied, and nothing after. */
export function progressBefore(number: number, steps: readonly Step[], saved = NOT_STARTED): Progress {
  if (!Number.isInteger(number) || number < 1 || number > steps.length + 1) {
    const fix = `Give a number from 1 to ${steps.length}, or ${steps.length + 1} if every step is applied.`;
    throw new UsageError("BAD_STEP", `There is no step ${number}.`, fix);
  }
  const applied = steps.slice(0, number - 1);
  const { liftedKeys, liftedIndexes } = applied.slice(saved.done.length).reduce(afterStep, saved);
  return { done: applied.map(stepChecksum), liftedKeys, liftedIndexes };
}

/** Where an unfinished attempt goes on, with no step in doubt. It throws if a person must decide, and changes nothing. */
export async function resumePoint(
  schema: SchemaDialect,
  unfinished: Unfinished,
  steps: readonly Step[],
): Promise<Progress> {
  const { recovery } = schema;
  if (!recovery) return NOT_STARTED;
  if (unfinished.progress.isUnrecorded) {
    const problem = `${titleOf(unfinished)} stopped halfway. It locks tables or opens a transaction, so its steps weren't recorded.`;
    throw new UsageError("MIGRATION_IN_DOUBT", problem, nameTheStep(unfinished));
  }
  const tables = await schema.tables();
  const progress = await settleDoubt(recovery, tables, unfinished, steps);
  const [title, count] = [titleOf(unfinished), progress.done.length];
  const [done, remaining] = [steps.slice(0, count), steps.slice(count)];

  const checksums = done.map(stepChecksum);
  const edited = progress.done.findIndex((checksum, place) => checksum !== checksums[place]) + 1;
  if (edited > 0) {
    throw new UsageError(
      "MIGRATION_CHANGED",
      `${title} stopped after step ${count}, and step ${edited} has been edited since it was applied.`,
      `Undo the edit, and put the change in a later step. Or undo step ${edited} and those after it by hand, and run: ${commandFor(unfinished, edited)}`,
    );
  }

  const undone = done.filter(
    (step, place) => isLastingAddition(step, done.slice(place + 1), recovery) && !isInPlace(step, tables),
  );
  if (undone.length === count) return { ...progress, done: [] };
  if (undone[0]) {
    const number = done.indexOf(undone[0]) + 1;
    throw new UsageError(
      "MIGRATION_IN_DOUBT",
      `${title} stopped after step ${count}, but what step ${number} made is gone (${describeStep(undone[0])}).`,
      nameTheStep(unfinished),
    );
  }

  const textsOf = (list: readonly Step[]): string[] => list.flatMap((step) => (step.kind === "sql" ? step.text : []));
  const lost = recovery.lostWithSession(textsOf(done), textsOf(remaining));
  if (!lost) return progress;
  throw new UsageError(
    "MIGRATION_IN_DOUBT",
    `${title} stopped after step ${count}. Its later steps use ${lost}, which ended with that connection.`,
    `Add a step after step ${count} that makes it again, and run: ${commandFor(unfinished)}`,
  );
}

async function settleDoubt(
  recovery: Recovery,
  tables: readonly StoredTable[],
  unfinished: Unfinished,
  steps: readonly Step[],
): Promise<Progress> {
  const { inDoubt, ...progress } = unfinished.progress;
  if (!inDoubt) return progress;
  const { checksum, statement } = inDoubt;
  const number = progress.done.length + 1;
  const step = steps.slice(number - 1, number).find((each) => stepChecksum(each) === checksum);
  if (statement && (await recovery.fingerprint(statement.text)) !== statement.fingerprint) {
    if (!step) return { ...progress, done: [...progress.done, checksum] };
    // If not, the table was changed by something else.
    return isInPlace(step, tables) === false ? progress : afterStep(progress, step);
  }
  if (statement && ((step && !isRaw(step)) || recovery.isRepeatable(statement.text))) return progress;
  const why = statement
    ? "The schema doesn't show whether it ran."
    : "It committed part of its work, as a change to the schema does, and may not have done the rest.";
  const problem = `${titleOf(unfinished)} stopped in step ${number}${step ? ` (${describeStep(step)})` : ""}. ${why}`;
  throw new UsageError("MIGRATION_IN_DOUBT", problem, settleByHand(unfinished, number));
}

/** Refuses to repeat a raw step for an attempt that has no record, where a later step shows that it got further. */
export async function refuseUnrecordedStart(
  schema: SchemaDialect,
  attempt: Attempt,
  steps: readonly Step[],
): Promise<void> {
  const { recovery } = schema;
  const additions = steps.filter((step, place) => {
    const earlier = steps.slice(0, place);
    return recovery && earlier.some(isRaw) && isLastingAddition(step, earlier, recovery);
  });
  const tables = additions.length > 0 ? await schema.tables() : [];
  const found = additions.find((step) => isInPlace(step, tables));
  if (!found) return;
  const problem = `${titleOf(attempt)} wasn't started, because what it adds already exists (${describeStep(found)}).`;
  throw new UsageError("MIGRATION_IN_DOUBT", problem, adviceWithoutRecord(attempt, steps, tables));
}

/** What to do where steps may have been applied by a run that recorded none, as those of earlier releases didn't. */
export function adviceWithoutRecord(attempt: Attempt, steps: readonly Step[], tables: readonly StoredTable[]): string {
  const noteOn = (step: Step): string => {
    if (!isInPlace(step, tables)) return "";
    const absent = (step.kind === "createTable" ? step.indexes : []).filter(
      (index) => "table" in step && !isInPlace({ kind: "addIndex", table: step.table, index }, tables),
    );
    return absent.length > 0
      ? ` (the table is there, without ${absent.map(({ name }) => name).join(", ")})`
      : " (looks applied)";
  };
  return [
    "If an earlier run was interrupted and left no record, some steps may be applied already:",
    ...steps.map((step, place) => `  ${place + 1}. ${describeStep(step)}${noteOn(step)}`),
    "Undo or finish by hand a step that is only partly applied.",
    nameTheStep(attempt),
  ].join("\n");
}

// Whether a step adds a table, column or index that none of these others may remove.
function isLastingAddition(step: Step, others: readonly Step[], recovery: Recovery): boolean {
  if (step.kind !== "createTable" && step.kind !== "addColumn" && step.kind !== "addIndex") return false;
  return !others.some((other) =>
    isRaw(other)
      ? other.kind === "sql" && recovery.kindOf(other.text) === "schema"
      : other.table === step.table && /^(drop|rename)/.test(other.kind),
  );
}
