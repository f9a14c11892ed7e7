import type { Team, TenantRow, UserRepository } from "#framework/accounts";
import { startViewing, stopViewing, type UserRequest } from "#framework/auth";
import type { Clock } from "#framework/clock";
import { page, type Response, redirect } from "#framework/http";
import type { DirectoryQuery, OperatorDirectory, OperatorPowers, SuspensionInput } from "#framework/operator";
import type { Quotas } from "#framework/quotas";
import { done } from "../layout/done.ts";
import { VIEW_MINUTES, type ViewInput } from "./schemas.ts";
import { workspacePage, workspacesPage } from "./tenant-views.ts";

type OnWorkspace<Adds = unknown> = UserRequest<{ workspace: TenantRow } & Adds>;

interface Options {
  directory: OperatorDirectory;
  powers: OperatorPowers;
  team: Team;
  users: UserRepository;
  quotas: Quotas;
  clock: Clock;
}

const back = (request: OnWorkspace, text: string): Response =>
  done(request, text, request.url("operator.workspace", { id: request.workspace.id }));

export class OperatorTenantsController {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async index(request: UserRequest<{ query: DirectoryQuery }>): Promise<Response> {
    const { directory, quotas } = this.#options;
    return page(
      workspacesPage(
        request,
        await directory.workspaces(request.query),
        ({ standing }) => quotas.allowanceFor(standing)?.label,
      ),
    );
  }

  async show(request: OnWorkspace<{ query?: DirectoryQuery }>): Promise<Response> {
    const { team, quotas } = this.#options;
    const { workspace } = request;
    const [members, usage] = [await team.members(workspace, request.query?.page ?? 1), await quotas.usage(workspace)];
    return page(
      workspacePage(request, workspace, { members, usage, plan: quotas.allowanceFor(workspace.standing)?.label }),
    );
  }

  async suspend(request: OnWorkspace<{ body: SuspensionInput }>): Promise<Response> {
    await this.#options.powers.setSuspension(request.workspace, { reason: request.body.reason ?? "" }, request.user);
    return back(request, request.t("The workspace is suspended."));
  }

  async resume(request: OnWorkspace): Promise<Response> {
    await this.#options.powers.setSuspension(request.workspace, undefined, request.user);
    return back(request, request.t("The suspension has ended."));
  }

  async view(request: OnWorkspace<{ body: ViewInput }>): Promise<Response> {
    const { powers, users, clock } = this.#options;
    const { workspace, user, body } = request;
    await powers.recordView(workspace, user, await users.findOrFail(body.user_id), body.purpose);
    const endUrl = request.url("operator.endView", { id: workspace.id });
    startViewing(request, {
      tenantId: workspace.id,
      userId: body.user_id,
      until: clock.after(VIEW_MINUTES * 60),
      endUrl,
    });
    return redirect(request.url("dashboard", { tenant_id: workspace.id }));
  }

  endView(request: OnWorkspace): Response {
    stopViewing(request);
    return back(request, request.t("The view has ended."));
  }
}
