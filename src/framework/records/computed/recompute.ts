import { Tenant } from "#framework/accounts";
import { AppError } from "#framework/errors";
import { fieldsOf, isFrozen, type Values } from "#framework/fields/internal";
import { type Model, Repository } from "#framework/orm";
import { anonymousActor } from "../access/actor.ts";
import { hasFrozenCopies, keepFrozenCopies } from "../documents/frozen-copies.ts";
import { type NewEntry, writeHistory } from "../history/write-history.ts";
import { complete } from "../service/load.ts";
import { updateRecord } from "../service/save.ts";
import { alive, type RecordParts, rowsOf, type Scope } from "../service/scope.ts";
import { giveDueNumbers } from "../service/sequences.ts";
import { deriveValues } from "./derive.ts";
import { lockRolledUp, refreshRolledUp, rolledUpFrom } from "./roll-ups.ts";

const BATCH = 200;

/** What `recompute` did. */
export interface Recomputed {
  read: number;
  changed: number;
  frozen: number;
  /** The records that were left as they were, since their new values can't be stored. */
  refused: { id: number; reason: string }[];
}

interface Options {
  /** One workspace, in place of all. */
  tenantId?: number | undefined;
  /** Whether a frozen record's blank fields get their values. Those that have one keep it either way. */
  fillsBlanks?: boolean;
}

/**
 * Works out the computed fields, roll-ups and missing numbers of a model's live records again, oldest first. Each batch is
 * a transaction, so the app can keep running, and a second run changes nothing. A frozen record gets only its roll-ups,
 * and what is computed from those.
 */
export async function recompute(
  parts: RecordParts,
  model: Model,
  { tenantId, fillsBlanks = false }: Options = {},
): Promise<Recomputed> {
  const done: Recomputed = { read: 0, changed: 0, frozen: 0, refused: [] };
  const tenants = new Repository(parts.db, Tenant).query().when(tenantId, (all, id) => all.where("id", id));
  for await (const { id } of model.tenant ? tenants.select("id").stream() : [{ id: 0 }]) {
    // `systemActor` takes only the app's own phrases, and this is the framework's.
    const name = "Recalculation";
    const scope = { ...parts, actor: { ...anonymousActor({ id }, new Set(), name), system: name } };
    const live = alive(scope, model, rowsOf(scope, model)).orderBy("id").limit(BATCH);
    for (
      let ids = await live.pluck("id");
      ids.length > 0;
      ids = await live.where("id", ">", ids.at(-1) ?? 0).pluck("id")
    )
      await recomputeSome(scope, model, ids, { fillsBlanks, done });
  }
  return done;
}

/** One record that is refused doesn't hold back the others of its batch. */
async function recomputeSome(
  scope: Scope,
  model: Model,
  ids: readonly number[],
  { fillsBlanks, done }: { fillsBlanks: boolean; done: Recomputed },
): Promise<void> {
  try {
    const { changed, frozen } = await scope.db.transaction(() => recomputeBatch(scope, model, ids, fillsBlanks), {
      attempts: 3,
    });
    done.read += ids.length;
    done.changed += changed;
    done.frozen += frozen;
  } catch (error) {
    if (!(error instanceof AppError) || error.status >= 500) throw error;
    if (ids.length > 1) for (const id of ids) await recomputeSome(scope, model, [id], { fillsBlanks, done });
    else {
      const reason =
        Object.values<string[]>(Object(error).fields ?? {})
          .flat()
          .join(" ") || error.message;
      done.refused.push({ id: ids[0] ?? 0, reason });
      done.read++;
    }
  }
}

async function recomputeBatch(
  scope: Scope,
  model: Model,
  ids: readonly number[],
  fillsBlanks: boolean,
): Promise<Pick<Recomputed, "changed" | "frozen">> {
  const fields = fieldsOf(model);
  const rows = await complete(
    scope,
    model,
    fields,
    await rowsOf(scope, model).whereIn("id", ids).orderBy("id").lock().get(),
  );
  await lockRolledUp(scope, rolledUpFrom(scope, model, rows));
  const [batch, changed]: [NewEntry[], Values[]] = [[], []];
  for (const before of rows) {
    const [changes, isKept]: [Values, boolean] = [{}, isFrozen(fields, before)];
    if (!isKept || fillsBlanks) await giveDueNumbers(scope, model, fields, { before, changes });
    await deriveValues(scope, model, fields, changes, { before, rollsUp: true, fillsBlanks });
    if (await updateRecord(scope, model, fields, before, changes, { batch, keepsEditor: true })) changed.push(before);
    // It was in this status before the status was frozen.
    if (isKept && model.tenant && !(await hasFrozenCopies(scope, model, before.id)))
      await keepFrozenCopies(scope, model, fields, before);
  }
  await writeHistory(scope, model, batch);
  await refreshRolledUp(scope, rolledUpFrom(scope, model, changed));
  return { changed: changed.length, frozen: rows.filter((row) => isFrozen(fields, row)).length };
}
