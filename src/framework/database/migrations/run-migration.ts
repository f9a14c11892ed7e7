import { UsageError } from "#framework/errors";
import type { Database } from "../database.ts";
import type { SchemaDialect } from "../engines/engine.ts";
import {
  type Attempt,
  commandFor,
  isSameMigration,
  NOT_STARTED,
  type Progress,
  type ProgressTable,
  titleOf,
} from "./progress.ts";
import {
  adviceWithoutRecord,
  nameTheStep,
  progressBefore,
  refuseUnrecordedStart,
  resumePoint,
  settleByHand,
} from "./resume.ts";
import type { Step } from "./schema-builder.ts";
import { isInPlace } from "./step-effects.ts";
import { StepRunner } from "./step-runner.ts";

const NONE_APPLIED = "None of it was applied. Correct it and run it again.";

/** What is at hand while the migration lock is held. */
export interface Locked {
  db: Database;
  schema: SchemaDialect;
  progressTable: ProgressTable;
  ownTables: () => string[];
}

/** How a caller steers and follows a migration that stopped halfway. */
export interface Resuming {
  /** Takes the steps before this one as applied, and no others. The first step is 1. */
  fromStep?: number;
  /** Hears that a migration goes on after steps that were applied earlier. */
  onResumed?: (name: string, stepsDone: number) => void;
}

type Run = Attempt & Resuming & { steps: readonly Step[]; writeHistory: () => Promise<unknown> };

/** Runs one migration's steps and then `writeHistory`: in one transaction, or else with a record of each step. */
export async function runMigration(locked: Locked, run: Run): Promise<void> {
  const { db, schema, ownTables } = locked;
  if (!db.capabilities.transactionalDdl) return runStepByStep(locked, run);
  if (run.fromStep !== undefined) {
    const problem = "This engine undoes a migration that stops halfway, so there is no step to go on from.";
    throw new UsageError("BAD_STEP", problem, "Leave out --from-step.");
  }
  try {
    await db.transaction(async () => {
      await new StepRunner(db, schema, ownTables).run(run.steps);
      await schema.verify();
      await run.writeHistory();
    });
  } catch (cause) {
    throw failure(run, cause, NONE_APPLIED);
  }
}

async function runStepByStep(locked: Locked, run: Run): Promise<void> {
  const { db, schema, progressTable, ownTables } = locked;
  const { steps, fromStep } = run;
  const saved = (await progressTable.unfinished()).find((each) => isSameMigration(each, run));
  let start = NOT_STARTED;
  if (fromStep !== undefined) start = progressBefore(fromStep, steps, saved?.progress);
  else if (saved) start = await resumePoint(schema, saved, steps);
  else await refuseUnrecordedStart(schema, run, steps);
  if (start.done.length > 0) run.onResumed?.(run.name, start.done.length);

  // Under a migration's own locks or transaction no record can be written.
  const isRecorded = !steps.some((step) => step.kind === "sql" && schema.recovery?.kindOf(step.text) === "locking");
  const save = (progress: Progress): Promise<void> => progressTable.save(run, progress);
  const runner = new StepRunner(db, schema, ownTables, start, isRecorded ? save : undefined);
  await progressTable.start(run, isRecorded ? start : { ...start, isUnrecorded: true });
  try {
    if (saved || fromStep !== undefined) await runner.recover(steps);
    await runner.run(steps);
    await schema.verify();
    await db.transaction(async () => {
      await run.writeHistory();
      await progressTable.remove(run);
    });
  } catch (cause) {
    // The first error is the one to tell. What can't be put back now stays in the record.
    await (isRecorded ? runner.restoreLifted() : schema.recovery?.unlock())?.catch(() => {});
    const unknown = `It may be partly applied. To go on from the step that it reached, run: ${commandFor(run)}`;
    throw failure(run, cause, await stateAfterFailure(locked, run, runner, cause).catch(() => unknown));
  }
}

async function stateAfterFailure(
  { schema, progressTable }: Locked,
  run: Run,
  runner: StepRunner,
  cause: unknown,
): Promise<string> {
  const progress = (await progressTable.unfinished()).find((each) => isSameMigration(each, run))?.progress;
  const next = progress?.done.length ?? 0;
  const step = run.steps[next];
  const tables = await schema.tables();
  const lines: string[] = [];
  if (runner.done.length > 0) {
    const applied = runner.done.map((text) => `  ${text.replace(/\s+/g, " ")}`);
    lines.push("This engine commits each schema change at once, and these were applied:", ...applied);
  }
  if (progress?.isUnrecorded) return [...lines, nameTheStep(run)].join("\n");
  if (progress?.inDoubt)
    return [...lines, `Step ${next + 1} may be partly applied.`, settleByHand(run, next + 1)].join("\n");

  const mayBeThere =
    step !== undefined && (isInPlace(step, tables) ?? (step.kind === "sql" && /exist|duplicate/i.test(String(cause))));
  if (progress || lines.length > 0)
    lines.push(
      `Correct step ${next + 1} or the rows, and leave the steps before it. Then go on with: ${commandFor(run)}`,
    );
  else lines.push(mayBeThere ? "This run applied none of it. Correct it and run it again." : NONE_APPLIED);
  if (mayBeThere) lines.push(adviceWithoutRecord(run, run.steps, tables));
  return lines.join("\n");
}

function failure(attempt: Attempt, cause: unknown, state: string): UsageError {
  const { message, cause: engine } = Object(cause);
  const reason = engine?.message && !message.includes(engine.message) ? `${message} (${engine.message})` : message;
  return new UsageError("MIGRATION_FAILED", `${titleOf(attempt)} failed: ${reason}`, state, { cause });
}
