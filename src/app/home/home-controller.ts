import type { Workspaces } from "#framework/accounts";
import type { SessionRequest } from "#framework/auth";
import type { Database } from "#framework/database";
import { UnavailableError } from "#framework/errors";
import type { Section } from "#framework/features";
import { json, localPath, page, type Request, type Response, redirect } from "#framework/http";
import { rememberLocale } from "../lang/choice.ts";
import { landingPage } from "./views.ts";

interface Options {
  db: Database;
  workspaces: Workspaces;
  maySignUp: boolean;
  sections: readonly Section<SessionRequest>[];
}

export class HomeController {
  readonly #db: Database;
  readonly #workspaces: Workspaces;
  readonly #maySignUp: boolean;
  readonly #sections: Options["sections"];

  constructor({ db, workspaces, maySignUp, sections }: Options) {
    this.#db = db;
    this.#workspaces = workspaces;
    this.#maySignUp = maySignUp;
    this.#sections = sections;
  }

  /** The landing page, or for someone who is signed in, their first workspace that isn't suspended. */
  async show(request: SessionRequest): Promise<Response> {
    if (!request.user) {
      const sections = await Array.fromAsync(this.#sections, (section) => section(request));
      return page(landingPage(request, this.#maySignUp, sections));
    }
    const first = (await this.#workspaces.of(request.user)).find(({ tenant }) => !tenant.standing?.suspension);
    return redirect(first ? request.url("dashboard", { tenant_id: first.tenant.id }) : request.url("workspaces"));
  }

  /** The route's `{locale}` has already become the request's. */
  chooseLanguage(request: Request): Response {
    return rememberLocale(request.t.locale, redirect(localPath(request.rawQuery.next) ?? request.url("home")));
  }

  async health(): Promise<Response> {
    if (!(await this.#db.healthy())) throw new UnavailableError("The database does not answer.");
    return json({ status: "ok" }).header("cache-control", "no-store");
  }
}
