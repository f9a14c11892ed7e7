import { Clock } from "#framework/clock";
import { Database, diffSchema, Migrator, migrationSource, type TableSpec } from "#framework/database";
import { UsageError } from "#framework/errors";
import { Features } from "#framework/features";
import { type Fields, fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import { appCurrencyOf } from "#framework/records";
import { inspecting } from "../inspect/inspection.ts";
import type { Project } from "../project.ts";
import { spansOf, withItem } from "../source/edits.ts";
import { findInApp } from "../source/files.ts";
import { addMissingIndexes } from "./models/list-indexes.ts";
import { isKeyword, type Name, nameOf } from "./names.ts";
import type { Plan } from "./plan.ts";
import { listsFeatures } from "./wiring/bootstrap.ts";
import { wiringOf } from "./wiring/choose.ts";
import { BOOTSTRAP, SHARED_MIGRATIONS } from "./wiring/wiring.ts";

type Changes = Awaited<ReturnType<typeof diffSchema>>;

export const SHARED_LIST = `${SHARED_MIGRATIONS}/index.ts`;

/** The last line from a generator whose migration loses no data. */
export const NEXT_START_MIGRATES =
  "In development the next start migrates, unless it holds an earlier migration. Then run: npm run verify";

/** Adds a migration to the feature in `folder`, or with none to the app's shared list. It runs after all the others. */
export function addMigration(
  plan: Plan,
  project: Project,
  { name, folder }: { name: Name; folder?: string },
  source: (id: string, constant: string) => string,
): void {
  const shared = listsFeatures(plan.textOf(BOOTSTRAP)) && (!folder || folder === SHARED_MIGRATIONS);
  const wiring = shared ? undefined : wiringOf(plan, folder ?? SHARED_MIGRATIONS);
  const stamp = nextStamp(plan.root, project.container.make(Clock).now());
  const taken =
    isKeyword(name.camel) ||
    /^(column|defineMigration)$/.test(name.camel) ||
    plan.uses(wiring?.migrationsList ?? SHARED_LIST, name.camel);
  const constant = taken ? name.camel + stamp : name.camel;
  const path = `${wiring?.migrationsFolder ?? SHARED_MIGRATIONS}/${stamp}-${name.kebab}.ts`;
  plan.create(path, source(`${stamp}_${name.snake}`, constant));
  if (wiring) wiring.add("migrations", constant, { [constant]: path });
  else {
    plan.import(SHARED_LIST, { [constant]: path });
    listAsShared(plan, constant);
  }
}

/** Adds a name that the shared list's file imports to that list. */
export function listAsShared(plan: Plan, constant: string): void {
  plan.change(SHARED_LIST, (code) => {
    const [list] = spansOf(code, /\bappMigrations\b[^=]*=\s*\[/g);
    if (list) return withItem(code, list.end - 1, constant);
    const fix = "Give it: export const appMigrations: Migration[] = [];";
    throw new UsageError("NO_PLACE", `${SHARED_LIST} has no list, so nothing was written.`, fix);
  });
}

// Names give the order, so a clock that is behind the newest migration's must not put this one before it.
function nextStamp(root: string, now: Date): string {
  const earlier = findInApp(root, /defineMigration\(\s*["'](\d{14})/g).map(({ match: [, stamp = ""] }) =>
    Date.parse(stamp.replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6Z")),
  );
  const timeMs = Math.max(now.getTime(), ...earlier.filter(Number.isFinite).map((ms) => ms + 1000));
  return new Date(timeMs).toISOString().replace(/\D/g, "").slice(0, 14);
}

/** What would turn the tables that the migrations make into these models'. It needs no database of the app's. */
export const changesFor = (project: Project, models: readonly Model[]): Promise<Changes> =>
  inspecting(project, async ({ container }) => {
    const migrator = container.make(Migrator);
    await migrator.migrate();
    return diffSchema(container.make(Database), models, migrator.tableNames());
  });

/** A table as the migrations make it, with its indexes under their real names. It needs no database of the app's. */
export const migratedTable = (project: Project, table: string): Promise<TableSpec | undefined> =>
  inspecting(project, async ({ container }) => {
    await container.make(Migrator).migrate();
    const db = container.make(Database);
    return (await (await db.dialect.schema(db)).tables()).find(({ name }) => name === table);
  });

/** The migration goes to `folder`, or else to the one feature whose tables it changes. */
export async function makeMigration(plan: Plan, project: Project, typed: string, folder?: string): Promise<string> {
  const name = nameOf(typed);
  const asked = (await changesFor(project, project.models)).map((change) => withFieldsDefault(project, change));
  const changes = [...asked, ...addMissingIndexes(plan, project)];
  addMigration(plan, project, { name, folder: folder ?? ownerOf(changes, project) }, (id, constant) =>
    migrationSource(id, constant, changes),
  );
  const steps = changes.map(({ description, loses }) => `  ${description}${loses ? "  (DESTRUCTIVE)" : ""}\n`);
  const computed = new Set(
    changes.flatMap((change) => {
      const { record, spec } = addedField(project, change) ?? {};
      return spec?.formula || spec?.rollUp ? [record?.table] : [];
    }),
  );
  const filling = Array.from(
    computed,
    (table) => `\nTo fill in the rows that exist, then run: npm run cli -- records:recompute ${table}`,
  );
  const again =
    asked.length === 0 && changes.length > 0
      ? "\nFor a migration with steps of your own, run make:migration again."
      : "";
  return `${steps.join("")}${adviceOn(changes)}${filling.join("")}${again}`;
}

type Spec = Fields[string]["spec"];

/** The field whose column a change adds, with the model of its record. */
function addedField({ models }: Project, { up }: Changes[number]): { record: Model; spec: Spec } | undefined {
  if (up.kind !== "addColumn") return undefined;
  for (const record of models) {
    const lines = Object.values(fieldsOf(record)).find(({ spec }) => spec.part?.().table === up.table);
    const spec = (record.table === up.table ? fieldsOf(record) : lines?.spec.fields)?.[up.name]?.spec;
    if (spec) return { record, spec };
  }
  return undefined;
}

/** What the rows that are older than a field get: its default, or for a currency, the one that their amounts have been in. */
export const valueForOlderRows = ({ container }: Project, { type, blank, column }: Spec): unknown => {
  if (column?.spec.nullable || column?.spec.default !== undefined) return undefined;
  return type === "currency" ? appCurrencyOf({ db: container.make(Database) }) : blank;
};

function withFieldsDefault(project: Project, change: Changes[number]): Changes[number] {
  const { spec } = addedField(project, change) ?? {};
  const value = spec && valueForOlderRows(project, spec);
  if (change.up.kind !== "addColumn" || !spec?.column || value === undefined) return change;
  return { ...change, up: { ...change.up, column: spec.column.default(value).spec } };
}

function adviceOn(changes: Changes): string {
  const migrate = "then run: npm run cli -- migrate";
  if (changes.length === 0)
    return `It is a draft, which a development server doesn't apply. Write its steps, ${migrate}`;
  if (changes.some(({ loses }) => loses)) {
    return `It can lose data, so a development server doesn't apply it.\nRead it, ${migrate}`;
  }
  const rollback = "npm run cli -- migrate:rollback --steps 1";
  return `A development server applies it by itself. To edit it after that, first run: ${rollback}\nRead it, ${migrate}`;
}

function ownerOf(changes: Changes, { container }: Project): string | undefined {
  const features = container.has(Features) ? container.make(Features).list : [];
  const [owner, ...others] = new Set(
    changes.map(({ up }) =>
      features.find(({ models }) => models?.some(({ table }) => "table" in up && table === up.table)),
    ),
  );
  return owner && others.length === 0 ? `src/app/${owner.name}` : undefined;
}
