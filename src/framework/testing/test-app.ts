import { basename } from "node:path";
import { hashPassword, type TenantRow, UserRepository, type UserRow, Workspaces } from "#framework/accounts";
import { ApiTokens, Authenticator } from "#framework/auth";
import { Clock } from "#framework/clock";
import type { Variables } from "#framework/config";
import { Console, throwawaySettings } from "#framework/console";
import type { Container, Key } from "#framework/container";
import { Migrator } from "#framework/database";
import { type Event, Events, type EventType } from "#framework/events";
import { empty, HttpServer } from "#framework/http";
import { Terminal } from "#framework/log";
import { Mailbox, type StoredMail } from "#framework/mail";
import { type Job, JobDispatched, Queue } from "#framework/queue";
import { type Session, Sessions } from "#framework/session";
import { migrateOnce } from "./copies/migrate-once.ts";
import { TestClient } from "./test-client.ts";
import { TestClock } from "./test-clock.ts";
import { TestDatabase } from "./test-database.ts";

/** How a test's app differs from the usual throwaway one. */
export interface TestAppOptions {
  /** Settings, on top of those that make the app a throwaway one. */
  env?: Variables;
  /** Replaces bindings, before anything is built. */
  swap?: (container: Container) => void;
  /** As for `freshDatabase`. */
  databaseServer?: string;
  /**
   * Runs each list of migrations once in this process, and gives later apps a copy of the result. On PostgreSQL that
   * leaves a template database behind, so use it with a throwaway server.
   */
  copyDatabase?: boolean;
}

/** The real app on a loopback port, with its own database, folder, clock and output. */
export interface TestApp extends AsyncDisposable {
  readonly url: string;
  readonly clock: TestClock;
  /** Runs every job that is ready, and those that they queue. Gives their number. */
  drainQueue(): Promise<number>;
  /** The payloads of this kind of job that have been queued so far. Those of an encrypted job aren't kept. */
  dispatched<Payload>(job: Job<Payload>): Payload[];
  /** Drains the queue, and gives the mailbox, newest first. */
  mails(): Promise<StoredMail[]>;
  make<T>(key: Key<T>): T;
  /** A list that receives every event of this type from now on. */
  record<Data>(type: EventType<Data>): Event<Data>[];
  /** All that the app has logged and printed. */
  output(): string;
  /** A new visitor, with no cookies. */
  client(): TestClient;
  signInAs(user: UserRow): Promise<TestClient>;
  /** Headers with an access token for the API. */
  bearerFor(user: UserRow): Promise<{ authorization: string }>;
  /** A user who owns a new tenant. */
  createWorkspace(
    values?: Partial<Record<"name" | "email" | "company" | "password", string>>,
  ): Promise<{ user: UserRow; tenant: TenantRow }>;
  /** Runs a console command. */
  run(...argv: string[]): Promise<{ exitCode: number; output: string }>;
}

/** Builds the app from the given settings, migrates it and starts it. Dispose of it to remove it all. */
export async function startTestApp(
  createApp: (variables: Variables) => Container,
  { env, swap, databaseServer, copyDatabase = false }: TestAppOptions = {},
): Promise<TestApp> {
  await using cleanUp = new AsyncDisposableStack();
  const database = cleanUp.use(new TestDatabase(databaseServer));
  // What to copy is known only when the app has listed its migrations.
  if (!copyDatabase) await database.create();
  const { url: DATABASE_URL, directory } = database;
  const container = createApp({
    ...throwawaySettings(directory),
    DATABASE_URL,
    CACHE_PREFIX: basename(directory),
    // What the app logs must not depend on how busy the machine is.
    DB_SLOW_QUERY_MS: "600000",
    HTTP_SLOW_REQUEST_MS: "600000",
    ...env,
  });
  cleanUp.defer(() => container.close());
  let output = "";
  const sink = { write: (text: string): string => (output += text) };
  const clock = new TestClock();
  container.instance(Clock, clock);
  container.instance(Terminal, new Terminal(sink, sink));
  swap?.(container);

  const migrator = container.make(Migrator);
  await (copyDatabase ? migrateOnce(database, migrator) : migrator.migrate());
  const url = `http://127.0.0.1:${(await container.make(HttpServer).listen()).port}`;
  const sessions = container.make(Sessions);
  let workspaces = 0;

  async function inSession<T>(client: TestClient, use: (session: Session) => T): Promise<T> {
    const session = await sessions.open(client.cookies.get(sessions.cookieName));
    const result = use(session);
    await sessions.save(session, empty());
    client.cookies.set(sessions.cookieName, session.snapshot().id ?? "");
    return result;
  }
  const client = (): TestClient => new TestClient(url, (visitor) => inSession(visitor, ({ csrfToken }) => csrfToken));

  function record<Data>(type: EventType<Data>): Event<Data>[] {
    const heard: Event<Data>[] = [];
    container.make(Events).listen(type, (event) => heard.push(event), { name: "record", priority: Number.MAX_VALUE });
    return heard;
  }
  const jobs = record(JobDispatched);
  // No other worker will come for a job that has no handler.
  const drainQueue = (): Promise<number> =>
    container.make(Queue).work({ concurrency: 1, stopWhenEmpty: true, unknownJobSeconds: 0 });

  const started = cleanUp.move();
  return {
    url,
    clock,
    drainQueue,
    dispatched: (job) => jobs.filter(({ data }) => data.name === job.name).map(({ data }) => data.payload as never),
    mails: () => drainQueue().then(() => container.make(Mailbox).list()),
    make: (key) => container.make(key),
    record,
    output: () => output,
    client,
    async signInAs(user) {
      const visitor = client();
      await inSession(visitor, (session) =>
        container.make(Authenticator).startSession({ session, ip: "127.0.0.1", headers: {} }, user),
      );
      return visitor;
    },
    async bearerFor(user) {
      const { access_token } = await container.make(ApiTokens).issue(user, { ip: "127.0.0.1", headers: {} });
      return { authorization: `Bearer ${access_token}` };
    },
    async createWorkspace({ name, email, company, password } = {}) {
      const number = ++workspaces;
      const user = await container.make(UserRepository).create({
        name: name ?? `Owner ${number}`,
        email: email ?? `owner${number}@example.test`,
        // Hashing is slow on purpose, so a user gets a password only if the test gives one.
        password_hash: password === undefined ? "" : await hashPassword(password),
      });
      return { user, tenant: await container.make(Workspaces).create(company ?? `Workspace ${number}`, user) };
    },
    async run(...argv) {
      const start = output.length;
      const exitCode = await container.make(Console).run(argv);
      return { exitCode, output: output.slice(start) };
    },
    [Symbol.asyncDispose]: () => started.disposeAsync(),
  };
}
