import { TestDatabase } from "./test-database.ts";

/**
 * An empty database and a scratch folder, both removed on disposal. It is SQLite, unless `serverUrl` names
 * any database on a MySQL or PostgreSQL server; a new one is then made beside that.
 */
export async function freshDatabase(serverUrl?: string): Promise<{ url: string; directory: string } & AsyncDisposable> {
  await using cleanUp = new AsyncDisposableStack();
  const database = cleanUp.use(new TestDatabase(serverUrl));
  await database.create();
  cleanUp.move();
  return {
    url: database.url,
    directory: database.directory,
    [Symbol.asyncDispose]: () => database[Symbol.asyncDispose](),
  };
}
