import { Clock } from "#framework/clock";
import { Env } from "#framework/config";
import type { Container } from "#framework/container";
import { Events } from "#framework/events";
import { Languages } from "#framework/i18n";
import { Logger, Terminal } from "#framework/log";
import { html } from "#framework/view";
import { ErrorHandler, type ErrorPage } from "../response/error-handler.ts";
import type { Router } from "../routing/router.ts";
import { readHttpSettings } from "../settings.ts";
import { HttpServer } from "./server.ts";

const errorPage: ErrorPage = (_, { title, message }) => html`<h1>${title}</h1><p>${message}</p>`;

/**
 * Serves a router at its own origin's host and port, with the default limits, plain error pages and a log on standard
 * output. It is for a small program; for anything more, build an `HttpServer` as `bootstrap.ts` does.
 */
export async function serve(router: Router, container: Container): Promise<{ url: string } & AsyncDisposable> {
  const { hostname, port } = new URL(router.origin);
  const env = new Env({ HOST: hostname.replace(/^\[|\]$/g, ""), PORT: port || "80" });
  const settings = env.finish(readHttpSettings(env, { production: false }));
  const clock = new Clock();
  const log = new Logger({ settings: { level: "info", format: "text" }, clock, terminal: new Terminal() });
  const events = new Events({ clock, log, container });
  const errors = new ErrorHandler({ log, clock, events, errorPage });
  const languages = new Languages();
  const server = new HttpServer({ settings, appName: "", router, container, languages, errors, events, log });
  const { url } = await server.listen();
  return { url, [Symbol.asyncDispose]: () => server[Symbol.asyncDispose]() };
}
