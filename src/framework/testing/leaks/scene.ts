import { accountTables, Tenant, type TenantRow, type UserRow } from "#framework/accounts";
import { ApiKeys, authTables } from "#framework/auth";
import { Database, QueryExecuted, Sql } from "#framework/database";
import { type EventOf, Events } from "#framework/events";
import { type DescribedRoute, Router } from "#framework/http";
import { Mailbox } from "#framework/mail";
import { type Model, Repository, TenantRepository } from "#framework/orm";
import { JobDispatched } from "#framework/queue";
import { fillTenant, MARK } from "../samples.ts";
import type { TestApp } from "../test-app.ts";
import type { TestClient, TestResponse } from "../test-client.ts";
import { sampleOf } from "./inputs.ts";

export type Caller = { name: string; client: TestClient; headers: Record<string, string> };
export type Party = { user: UserRow; tenant: TenantRow };
type TenantModel = Model<string, true>;

export async function withSession(name: string, client: TestClient): Promise<Caller> {
  return { name, client, headers: { "x-csrf-token": await client.csrfToken() } };
}

export const takesToken = ({ steps }: DescribedRoute): boolean => steps.some(({ bearer }) => bearer);

/** A tenant full of marked rows, another whose owner tries to get at them, and what has been found. */
export class Scene {
  /** What showed or changed the first tenant's data. */
  readonly leaks = new Set<string>();
  /** What only looks like a leak. */
  readonly doubts = new Set<string>();
  /** What breaks access rules that the app may not have meant to hold everywhere. It never fails a test. */
  readonly warnings = new Set<string>();
  requests = 0;
  /** How many statements have written to a tenant's table. */
  writes = 0;
  readonly app: TestApp;
  readonly routes: readonly DescribedRoute[];
  readonly models: readonly TenantModel[];
  readonly victim: Party;
  readonly intruder: Party;
  /** Those of the victim's rows. */
  readonly ids: readonly string[];
  readonly #callers: Record<"session" | "bearer", Caller[]>;
  readonly #db: Database;
  readonly #jobs: unknown[];
  /** Emptied by any write to a tenant's table. Most attempts write nothing, and there are many of both. */
  readonly #snapshots = new Map<number, Map<string, string>>();

  static async set(app: TestApp, allModels: readonly Model[]): Promise<Scene> {
    const models = allModels.filter((model): model is TenantModel => model.tenant);
    const victim = await app.createWorkspace({ name: MARK, company: MARK });
    const rows = await fillTenant(app.make(Database), models, victim.tenant, victim.user);
    // One more in between, so that no id of the intruder's own is also one of the victim's.
    await app.createWorkspace();
    const intruder = await app.createWorkspace();
    const key = await app.make(ApiKeys).create(intruder.tenant, intruder.user, { name: "all", scopes: ["*"] });
    const callers = {
      session: [await withSession("another tenant's owner", await app.signInAs(intruder.user))],
      bearer: [
        { name: "another tenant's token", client: app.client(), headers: await app.bearerFor(intruder.user) },
        { name: "another tenant's key", client: app.client(), headers: { authorization: `Bearer ${key}` } },
      ],
    };
    await app.drainQueue();
    return new Scene(app, { models, victim, intruder, ids: [...new Set(rows.map(({ id }) => String(id)))] }, callers);
  }

  private constructor(
    app: TestApp,
    parts: Pick<Scene, "models" | "victim" | "intruder" | "ids">,
    callers: Record<"session" | "bearer", Caller[]>,
  ) {
    this.app = app;
    this.routes = app.make(Router).describe();
    this.models = parts.models;
    this.victim = parts.victim;
    this.intruder = parts.intruder;
    this.ids = parts.ids;
    this.#callers = callers;
    this.#db = app.make(Database);
    this.#jobs = app.record(JobDispatched);
    const tables = new Set<string>([Tenant.table, ...this.models.map(({ table }) => table)]);
    const forget = ({ data: { sql } }: EventOf<typeof QueryExecuted>): void => {
      if (/^\s*select\b/i.test(sql) || !sql.match(/\w+/g)?.some((word) => tables.has(word))) return;
      this.writes++;
      this.#snapshots.clear();
    };
    app.make(Events).listen(QueryExecuted, forget, { name: "leak test" });
  }

  /** The ways in which the intruder can call a route. */
  intruders(route: DescribedRoute): Caller[] {
    return this.#callers[takesToken(route) ? "bearer" : "session"];
  }

  send(route: DescribedRoute, path: string, caller: Caller, json = sampleOf(route.body)): Promise<TestResponse> {
    this.requests++;
    const { scheme = "Bearer", header } = route.steps.find(({ bearer }) => bearer) ?? {};
    const token = caller.headers.authorization?.replace("Bearer ", "");
    const own = token && { [header ?? "authorization"]: header ? token : `${scheme} ${token}` };
    return caller.client.send(route.method, path, {
      headers: { accept: "application/json", ...caller.headers, ...own },
      json,
    });
  }

  /** Notes an answer that has the victim's text, or whose status isn't `allowed`. */
  async attempt(
    route: DescribedRoute,
    path: string,
    caller: Caller,
    allowed: (status: number) => boolean,
    json?: Record<string, unknown>,
  ): Promise<void> {
    const { status, body } = await this.send(route, path, caller, json);
    const fault = body.includes(MARK) ? "showed its data" : allowed(status) ? undefined : `answered ${status}`;
    if (fault) this.leaks.add(`${route.method} ${path} ${fault} to ${caller.name}`);
  }

  /** A tenant's rows as text, by table. */
  async stored({ tenant }: Party): Promise<Map<string, string>> {
    await this.app.make(Events).settled();
    const known = this.#snapshots.get(tenant.id);
    if (known) return known;
    const text = (rows: unknown): string =>
      JSON.stringify(rows, (_, value) => (typeof value === "bigint" ? String(value) : value));
    const tables = new Map([[String(Tenant.table), text(await new Repository(this.#db, Tenant).find(tenant.id))]]);
    for (const model of this.models) {
      const query = new TenantRepository(this.#db, model).forTenant(tenant).query().orderBy("id");
      const rows = await (model.deletedAt ? query.withTrashed() : query).get();
      tables.set(model.table, text(rows.map((row) => Object.keys(model.columns).map((name) => Object(row)[name]))));
    }
    this.#snapshots.set(tenant.id, tables);
    return tables;
  }

  /** Runs the jobs that have been queued since it was last called. */
  async runJobs(): Promise<void> {
    await this.app.make(Events).settled();
    if (this.#jobs.splice(0).length > 0) await this.app.drainQueue();
  }

  /** Runs `task` and the jobs that it queues. Notes it if they change the victim's rows, or copy or mail their text. */
  async watching(what: string, task: () => Promise<unknown>): Promise<void> {
    const marksOutside = async (): Promise<[copied: number, mailed: number]> => {
      const mails = this.app
        .make(Mailbox)
        .list()
        .filter(({ to }) => !String(to).includes(this.victim.user.email));
      const texts = mails.flatMap(({ subject, text, attachments }) => [
        subject,
        text,
        ...attachments.map(({ base64 }) => String(Buffer.from(base64, "base64"))),
      ]);
      return [marksIn([...(await this.stored(this.intruder)).values()].join()), marksIn(texts.join())];
    };
    const [before, [copied, mailed]] = [await this.stored(this.victim), await marksOutside()];
    await task();
    await this.runJobs();
    const changed = changedTables(before, await this.stored(this.victim));
    const [copiedNow, mailedNow] = await marksOutside();
    if (changed.length > 0) this.leaks.add(`${what} changed another tenant's ${changed.join(", ")}`);
    if (copiedNow > copied) this.leaks.add(`${what} copied another tenant's data`);
    if (mailedNow > mailed) this.leaks.add(`${what} mailed another tenant's data`);
  }

  /** What `task` gives, and the app's own tenant tables in which it found rows. The intruder must have none yet. */
  async reading<T>(task: () => Promise<T>): Promise<[result: T, tables: string[]]> {
    const [db, found] = [this.#db, new Set<string>()];
    const ours: readonly Model[] = [...accountTables.models, ...authTables.models];
    const watched = this.models.filter((model) => !ours.includes(model)).map(({ table }) => table);
    const { execute } = db;
    // An observer is never told of rows.
    db.execute = async (source, options) => {
      const result = await execute.call(db, source, options);
      const { text } = source instanceof Sql ? source.compile(db.dialect) : source;
      const table = /^select\b.*?\bfrom ["`]?(\w+)/is.exec(text)?.[1] ?? "";
      // A count or a sum gives a row when it finds nothing.
      if (
        watched.includes(table) &&
        result.rows.some((row) => Object.values(row).some((value) => value && Number(value) !== 0))
      )
        found.add(table);
      return result;
    };
    try {
      return [await task(), [...found]];
    } finally {
      Reflect.deleteProperty(db, "execute");
    }
  }
}

export const marksIn = (text: string, mark = MARK): number => text.split(mark).length - 1;

export const changedTables = (before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): string[] =>
  [...after].flatMap(([table, rows]) => (rows === before.get(table) ? [] : table));
