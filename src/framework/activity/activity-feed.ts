import { z } from "zod";
import { type Activity, AuditEntry, type Audited, entryActor, Membership, OWNERSHIP, User } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Features } from "#framework/features";
import { fieldsOf } from "#framework/fields";
import type { Request } from "#framework/http";
import { type Model, type Page, type Query, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { isHiddenField } from "#framework/records";
import { type ActivityChange, changesIn } from "./changes.ts";
import { recordLinks } from "./record-links.ts";

/** The activity page's query string. `person` is a user's id or `system`, and `kind` is an `ActivityKind`'s key. */
export const ActivityQuery = z.object({
  page: z.int().min(1).default(1),
  person: z
    .string()
    .regex(/^(system|[1-9]\d{0,8})$/)
    .optional(),
  kind: z.string().max(64).optional(),
});
export type ActivityQuery = z.output<typeof ActivityQuery>;

/** An entry as one reader sees it. */
export interface ActivityItem extends Omit<Activity, "changed" | "permission"> {
  /** What it is about, if that is an audited model's row. */
  model: Model | undefined;
  changes: ActivityChange[];
  /** The row's page, while it has one. */
  href: string | undefined;
}

/** What entries can be about. The key is an audited model's table, or else `import`, `export` or `other`. */
export interface ActivityKind {
  key: string;
  /** A model's name, for `t.message`. */
  label: string | undefined;
}

/** A page of entries, with the filters' choices. Those tell of no entry that the reader may not see. */
export interface ActivityList extends Page<ActivityItem> {
  people: { id: number; name: string }[];
  hasSystem: boolean;
  kinds: ActivityKind[];
}

type Reader = Request<{ tenant: TenantRef; permissions: ReadonlySet<string> }>;

/** The `subject_id` of these is a model's table. */
const SHEETS = ["import", "export"];
const OTHER = "other";
/** A page reads so many entries for its filters' choices, and counts no further. */
const READ_ENTRIES = 1000;
/** These are about no audited row, and their label is a member's name. */
const NAMING_MEMBERS = [OWNERSHIP, "operator's read-only view as"];

/** The audit trail for the activity page: filtered, linked, and without what its reader may not know. */
export class ActivityFeed {
  readonly #db: Database;
  readonly #features: Features;

  constructor({ db, features }: { db: Database; features: Features }) {
    this.#db = db;
    this.#features = features;
  }

  /** Newest first, 50 to a page. */
  async list(request: Reader, { page, person, kind }: ActivityQuery): Promise<ActivityList> {
    let entries = this.#visibleTo(request);
    const choices = await this.#choices(request, entries, person);
    if (person === "system") entries = entries.whereNotNull("system_actor");
    else if (person) entries = entries.where("actor_id", Number(person));
    if (kind) {
      const named = this.#subjects().filter((subject) => this.#kindOf(subject).key !== OTHER);
      const chosen = named.filter((subject) => this.#kindOf(subject).key === kind);
      entries = kind === OTHER ? entries.whereNotIn("subject", named) : entries.whereIn("subject", chosen);
    }
    const newest = entries.orderBy("id", "desc").with({ actor: entryActor });
    const found = await newest.paginate({ page, perPage: 50, countUpTo: READ_ENTRIES });
    return { ...found, ...choices, items: await this.#itemsOf(request, found.items) };
  }

  /** Who and what the newest entries are about. If there are older ones, those may be about any member or kind. */
  async #choices(
    { tenant, permissions }: Reader,
    entries: Query<typeof AuditEntry>,
    person: string | undefined,
  ): Promise<Pick<ActivityList, "people" | "hasSystem" | "kinds">> {
    const [db, features] = [this.#db, this.#features];
    const sources = entries.select("subject", "actor_id", "system_actor").orderBy("id", "desc");
    const newest = await sources.limit(READ_ENTRIES).get();
    const hasOlder = newest.length === READ_ENTRIES;
    const ids = new Set(newest.flatMap(({ actor_id }) => actor_id ?? []));
    if (hasOlder && features.mayRead(permissions, Membership)) {
      const members = new TenantRepository(db, Membership).forTenant(tenant).query().orderBy("id").limit(READ_ENTRIES);
      for (const id of await members.pluck("user_id")) ids.add(id);
    }
    const asked = Number(person);
    if (hasOlder && asked && !ids.has(asked) && (await entries.where("actor_id", asked).exists())) ids.add(asked);
    const hidden = features.hiddenFrom(permissions);
    const older = hasOlder
      ? this.#subjects().filter((subject) => subject !== OWNERSHIP && ![...hidden].includes(subject))
      : [];
    const kinds = [...new Set([...newest.map(({ subject }) => subject), ...older])].map((subject) =>
      this.#kindOf(subject),
    );
    return {
      people: await new Repository(db, User)
        .query()
        .whereIn("id", [...ids])
        .select("id", "name")
        .get(),
      hasSystem: hasOlder || newest.some(({ system_actor }) => system_actor !== null),
      kinds: [...new Map([...kinds, ...(hasOlder ? [this.#kindOf("")] : [])].map((each) => [each.key, each])).values()],
    };
  }

  #subjects(): string[] {
    return [...this.#features.audited.map(({ subject }) => subject), OWNERSHIP, ...SHEETS];
  }

  #visibleTo({ tenant, permissions }: Reader): Query<typeof AuditEntry> {
    const features = this.#features;
    const mayRead = (model: Model): boolean => features.mayRead(permissions, model);
    const subjects = [...features.hiddenFrom(permissions), ...(mayRead(Membership) ? [] : NAMING_MEMBERS)];
    const tables = features.models.filter((model) => !mayRead(model)).map(({ table }) => table);
    const lacking = Object.keys(features.permissions).filter((name) => !permissions.has(name));
    return new TenantRepository(this.#db, AuditEntry)
      .forTenant(tenant)
      .query()
      .whereNotIn("subject", subjects)
      .where((entry) => entry.whereNotIn("subject", SHEETS).orWhere((sheet) => sheet.whereNotIn("subject_id", tables)))
      .where((entry) => entry.whereNull("permission").orWhere((rest) => rest.whereNotIn("permission", lacking)));
  }

  async #itemsOf(request: Reader, entries: readonly Activity[]): Promise<ActivityItem[]> {
    const { permissions } = request;
    const links = new Map<string, Map<string, string | undefined>>();
    for (const [subject, group] of Map.groupBy(entries, (entry) => entry.subject)) {
      const [only, another] = this.#auditedAs(subject);
      const ids = group.map(({ subject_id }) => subject_id);
      // An entry doesn't say which of two models with one subject its id belongs to.
      if (only && !another) links.set(subject, await recordLinks(this.#db, request, only.model, ids));
    }
    return entries.map(({ changed, ...entry }) => {
      const audited = this.#auditedAs(entry.subject);
      const isTitleHidden = audited.some(({ model }) =>
        isHiddenField(request, fieldsOf(model), model.display?.title ?? ""),
      );
      return {
        ...entry,
        label: isTitleHidden ? `#${entry.subject_id}` : entry.label,
        model: audited[0]?.model,
        changes: changesIn(changed, audited, permissions),
        href: links.get(entry.subject)?.get(entry.subject_id),
      };
    });
  }

  #kindOf(subject: string): ActivityKind {
    const [audited] = this.#features.audited.filter((each) =>
      subject === OWNERSHIP ? each.model === Membership : each.subject === subject,
    );
    if (!audited) return { key: SHEETS.includes(subject) ? subject : OTHER, label: undefined };
    return { key: audited.model.table, label: audited.many ?? audited.model.display?.many ?? audited.subject };
  }

  #auditedAs(subject: string): Audited[] {
    return this.#features.audited.filter((each) => each.subject === subject);
  }
}
