import type { Clock } from "#framework/clock";
import { column, type Database } from "#framework/database";
import type { Event, Subscriber } from "#framework/events";
import type { Phrase } from "#framework/i18n";
import {
  belongsTo,
  type Changes,
  defineModel,
  type Entity,
  EntityCreated,
  EntityDeleted,
  EntityUpdated,
  type Model,
  type Page,
  type RowOf,
  type TenantRef,
  TenantRepository,
} from "#framework/orm";
import { User } from "./models.ts";

/** The subject of an entry about who is an owner. Its id is that user's. @internal */
export const OWNERSHIP = "ownership of";

const LABEL_LENGTH = 200;
const cutToFit = (label: string): string => label.slice(0, LABEL_LENGTH).replace(/\p{Surrogate}$/u, "");

/** One change to an audited model's row, or something else that was done in a tenant. */
export const AuditEntry = defineModel({
  table: "audit_entries",
  tenant: true,
  columns: {
    id: column.id(),
    actor_id: column.references(User, { onDelete: "set null" }).nullable(),
    action: column.enum(["created", "updated", "deleted", "restored"]),
    subject: column.string(64),
    subject_id: column.string(64),
    label: column.string(LABEL_LENGTH),
    /** The names of the columns that changed. Only a `logged` one has its value, as in `status: sent`. */
    changed: column.json<string[]>(),
    at: column.datetime(),
    /** The name of the job or outsider that did it, in place of a user. */
    system_actor: column.string(LABEL_LENGTH).nullable(),
    /** What it takes to read the fields that changed, if they are all restricted by one permission. */
    permission: column.string(LABEL_LENGTH).nullable().hidden(),
  },
  indexes: [["id"]],
});

/** @internal */
export const entryActor = belongsTo(AuditEntry, User, "actor_id").query((users) => users.select("name"));

/** An entry of the activity page, with the name of whoever did it, if that is known. */
export type Activity = RowOf<typeof AuditEntry> & { actor: { name: string } | null };

/** A model whose changes are recorded. Made by `audited`. */
export interface Audited {
  readonly model: Model;
  readonly subject: string;
  readonly label: (row: never) => string | Promise<string>;
  /** Its name in the activity page's filter, if the model has no `display`. */
  readonly many?: Phrase;
  /** Labels for columns that aren't fields. With this, a column that has no label isn't named. */
  readonly columns?: Readonly<Record<string, Phrase>>;
}

/** `subject` is what a row is called, such as "note", and `label` tells one from another. */
export const audited = <M extends Model<string, true>>(
  model: M,
  subject: string,
  label: (row: RowOf<M>) => string | Promise<string>,
): Audited => ({
  model,
  subject,
  label,
});

/** Who changed what in a tenant. An entry commits with its change, and a change that can't be recorded isn't made. */
export class AuditTrail {
  readonly #entries: TenantRepository<typeof AuditEntry>;
  readonly #clock: Clock;

  constructor(db: Database) {
    this.#clock = db.clock;
    this.#entries = new TenantRepository(db, AuditEntry);
  }

  /** Newest first, `without` the subjects that the reader may not know of. */
  list(
    tenant: TenantRef,
    page: number,
    { without = [] }: { without?: readonly string[] } = {},
  ): Promise<Page<Activity>> {
    return this.#entries
      .forTenant(tenant)
      .query()
      .whereNotIn("subject", without)
      .orderBy("id", "desc")
      .with({ actor: entryActor })
      .paginate({ page, perPage: 50 });
  }

  /**
   * Records what is no change to an audited row, such as an export: "Ada created the `subject` `label`". Call it in
   * the transaction that does it. `subject` and `id`, which says what it concerns, have up to 64 characters.
   */
  async add(
    tenant: TenantRef,
    actor: { id: number } | undefined,
    {
      action,
      subject,
      id = "",
      label = "",
    }: { action: Activity["action"]; subject: string; id?: string | number; label?: string },
  ): Promise<void> {
    const entry = { actor_id: actor?.id, action, subject, subject_id: String(id), label: cutToFit(label), changed: [] };
    await this.#entries
      .forTenant(tenant)
      .query()
      .insert({ ...entry, at: this.#clock.now() });
  }

  async record(
    { subject, label }: Audited,
    { name, time, data }: Event<Entity & { changes?: Changes }>,
  ): Promise<void> {
    const { model, id, tenantId = 0, row, actorId, note, changes = {} } = data;
    const restored = model.deletedAt !== undefined && model.deletedAt in changes;
    const action =
      name === EntityCreated.name
        ? "created"
        : name === EntityDeleted.name
          ? "deleted"
          : restored
            ? "restored"
            : "updated";
    const listed = action === "updated" ? note?.changed : undefined;
    // With no note, a row whose time alone has changed may have new tags or lines.
    if (listed?.length === 0) return;
    const names = listed ?? Object.keys(changes).filter((each) => each !== "updated_at" && each !== model.deletedAt);
    const isLogged = (column: string): boolean => {
      const { logged = false, hidden = false } = model.columns[column]?.behaviour ?? {};
      return logged && !hidden;
    };
    await this.#entries
      .forTenant({ id: tenantId })
      .query()
      .insert({
        actor_id: actorId,
        action,
        subject,
        subject_id: String(id),
        // audited() ties the label to its model, and only that model's events are passed with it.
        label: cutToFit(await label(row as never)),
        changed: names.map((each) => (isLogged(each) ? `${each}: ${Object(row)[each]}` : each)),
        system_actor: note?.system && cutToFit(note.system),
        permission: action === "updated" ? permissionToRead(model, names) : null,
        at: time,
      });
  }
}

function permissionToRead({ display }: Model, names: readonly string[]): string | undefined {
  // `fields` is in a later row of modules, so its type isn't known here.
  const needed = new Set<string | undefined>(
    names.map((name) => Object(display?.fields?.[name]?.spec).restricted?.read),
  );
  return needed.size === 1 ? [...needed][0] : undefined;
}

/** Records what repositories do to these models. `trail` is called when it is first needed. */
export const auditing =
  (trail: () => AuditTrail, subjects: readonly Audited[]): Subscriber =>
  (listen) => {
    for (const subject of subjects) {
      const options = {
        name: `auditing ${subject.model.table}`,
        critical: true,
        when: ({ model }: Entity) => model === subject.model,
      };
      for (const type of [EntityCreated, EntityUpdated, EntityDeleted])
        listen(type, (event) => trail().record(subject, event), options);
    }
  };
