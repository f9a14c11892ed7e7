import { inject, onTestFinished } from "vitest";
import { startTestApp, type TestApp, type TestAppOptions } from "#framework/testing";
import { createApp } from "../../bootstrap.ts";
import { loadConfig } from "../../config.ts";

/** The app, on a fresh database of the engine under test. It is removed when the test ends. */
export async function startApp(options: TestAppOptions = {}): Promise<TestApp> {
  // Only the run's own server is known to be a throwaway one.
  const defaults = { databaseServer: inject("databaseServer"), copyDatabase: !options.databaseServer };
  const app = await startTestApp((variables) => createApp(loadConfig(variables)), { ...defaults, ...options });
  onTestFinished(({ task }) => {
    // A page's 500 says little, so a failed test also shows what the app logged.
    const errors =
      task.result?.state === "fail" && app.output().match(/^\S+ (error|warn +A job failed).*(\n\s.*){0,6}/gm);
    if (errors) console.error(errors.slice(-2).join("\n"));
    return app[Symbol.asyncDispose]();
  });
  return app;
}

/** The link in the newest mail. */
export const lastLink = async (app: TestApp): Promise<string> => /https?:\S+/.exec((await app.mails())[0].text)[0];
