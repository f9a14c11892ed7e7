import { z } from "zod";
import { AuditEntry, Membership, Tenant, type TenantRow, User, type UserRow } from "#framework/accounts";
import { type Database, sql } from "#framework/database";
import type { Translator } from "#framework/i18n";
import { pageQuery } from "#framework/openapi";
import { type Page, type Query, Repository, TenantRepository } from "#framework/orm";
import type { ChartPoint } from "#framework/ui";

const DAYS = 30;
/** A chart of a table with more rows than this is made only once in a while. */
const FRESH_ROWS = 2000;
const CHART_SECONDS = 300;
const DAY_MS = 24 * 3600 * 1000;

/** The query string of a list of workspaces or users. */
export const DirectoryQuery = z.object({ q: z.string().trim().max(200).optional(), page: pageQuery.page });
export type DirectoryQuery = z.output<typeof DirectoryQuery>;

/** The app's totals, and its sign-ups and changes on each of the last 30 days. */
export interface Overview {
  totals: Record<"workspaces" | "users" | "memberships", number>;
  signUps: ChartPoint[];
  activity: ChartPoint[];
}

const idIn = (text = ""): number => Number(/^\d{1,9}$/.exec(text)?.[0] ?? 0);

/** What the operator's console reads, across all tenants. */
export class OperatorDirectory {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** By name or id, newest first. */
  workspaces({ q, page }: DirectoryQuery): Promise<Page<TenantRow>> {
    const all = new Repository(this.#db, Tenant).query().orderBy("id", "desc");
    return all
      .when(q, (rows) => rows.where((any) => any.searchWords(["name"], q).orWhere("id", idIn(q))))
      .paginate({ page });
  }

  /** By name, address or id, newest first. */
  users({ q, page }: DirectoryQuery): Promise<Page<UserRow>> {
    const all = new Repository(this.#db, User).query().orderBy("id", "desc");
    return all
      .when(q, (rows) => rows.where((any) => any.searchWords(["name", "email"], q).orWhere("id", idIn(q))))
      .paginate({ page });
  }

  /** The names of those of these workspaces that still exist, by id. */
  async namesOf(tenantIds: readonly number[]): Promise<Map<number, string>> {
    const tenants = await new Repository(this.#db, Tenant).findMany([...new Set(tenantIds)]);
    return new Map(tenants.map(({ id, name }) => [id, name]));
  }

  async overview(t: Translator): Promise<Overview> {
    const users = new Repository(this.#db, User).query();
    const totals = {
      workspaces: await new Repository(this.#db, Tenant).query().roughCount(),
      users: await users.roughCount(),
      memberships: await new TenantRepository(this.#db, Membership).acrossTenants().query().roughCount(),
    };
    const changes = new TenantRepository(this.#db, AuditEntry).acrossTenants().query();
    return {
      totals,
      signUps: await this.#perDay(t, users, "created_at"),
      activity: await this.#perDay(t, changes, "at"),
    };
  }

  // The days are the reader's.
  async #perDay(
    t: Translator,
    rows: Query<typeof User> | Query<typeof AuditEntry>,
    column: string,
  ): Promise<ChartPoint[]> {
    const today = Date.parse(t.dayOf(this.#db.clock.now()));
    const days = Array.from({ length: DAYS }, (_, index) =>
      new Date(today - (DAYS - 1 - index) * DAY_MS).toISOString().slice(0, 10),
    );
    const since = (day = "") => sql`${sql.id(column)} >= ${t.startOf(day)}`;
    const counts = Object.fromEntries(
      days.map((day, index) => [`n${index}`, sql`count(case when ${since(day)} then 1 end)`]),
    );
    // Only SQL is given to it, so either model's query will do.
    const all = rows as Query<typeof User>;
    const isLarge = this.#db.cache && (await all.countUpTo(FRESH_ROWS + 1)) > FRESH_ROWS;
    const totalsSince = all.where(since(days[0])).select(counts);
    const [row] = await (isLarge ? totalsSince.cached({ ttlSeconds: CHART_SECONDS }) : totalsSince).get();
    const totals = Object.values(row ?? {}).map(Number);
    return days.map((day, index) => ({ label: t.date(day), value: (totals[index] ?? 0) - (totals[index + 1] ?? 0) }));
  }
}
