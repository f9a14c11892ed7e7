import { refuseIfSuspended, type UserRow, type Workspace, type Workspaces } from "#framework/accounts";
import { AppError, NotFoundError } from "#framework/errors";
import { currentCaller } from "#framework/fairness";
import { defineMiddleware, type Middleware, type Next, type Request, type Response, redirect } from "#framework/http";
import { logAs } from "#framework/log";
import type { Session } from "#framework/session";
import type { ApiKeyRow } from "./api-keys.ts";
import type { Authenticator } from "./authenticator.ts";
import { endOfView, refuseIfViewing } from "./viewing.ts";

const WANTED = "_wanted_before_two_factor";

export type InTenant = { user: UserRow; session?: Session; params: { tenant_id: number }; apiKey?: ApiKeyRow };

/** Whom a route lets in that `guards.member` turns away. */
export interface MemberOptions {
  /** The members of a suspended workspace. */
  whileSuspended?: boolean;
  /** Members who have two-factor off, though their workspace requires it. */
  withoutTwoFactor?: boolean;
}

export function memberGuard(
  { auth, workspaces }: { auth: Authenticator; workspaces: Workspaces },
  { whileSuspended = false, withoutTwoFactor = false }: MemberOptions = {},
): Middleware<Workspace, InTenant> {
  return defineMiddleware("member", async (request: Request<InTenant>, next: Next<Workspace>) => {
    const { params, user, apiKey, session } = request;
    const { viewing, member = user } = (session && (await auth.viewOf(session, user, params.tenant_id))) ?? {};
    const workspace = await workspaces.findCached({ id: params.tenant_id }, member);
    if (!workspace) throw (session && endOfView(session, user, params.tenant_id)) ?? new NotFoundError();
    logAs({ tenant_id: workspace.tenant.id });
    currentCaller()?.client?.enter(workspace.tenant.id);
    if (!viewing && !whileSuspended) refuseIfSuspended(workspace.tenant.standing);
    if (workspace.tenant.requires_two_factor && (viewing || !withoutTwoFactor)) {
      const isOn = await workspaces.underStamp(user, "two-factor", () => auth.hasTwoFactor(user));
      if (!isOn) return toTwoFactor(request, workspace.tenant.name);
    }
    if (viewing) {
      if (request.method !== "GET" && request.method !== "HEAD") refuseIfViewing({ viewing });
      const asMember = { ...workspace, user: member, userWorkspaces: [], viewing };
      return next(asMember);
    }
    if (!apiKey) return next(workspace);
    const scoped = workspaces.roles.expand(apiKey.scopes).filter((name) => workspace.permissions.has(name));
    return next({ ...workspace, permissions: new Set(scoped) });
  });
}

/** The address of the page from which `guards.member` last sent this session to set up two-factor. It is given once. */
export function takeWantedPage({ session }: { session: Session }): string | undefined {
  const address = session.get(WANTED);
  session.delete(WANTED);
  return typeof address === "string" ? address : undefined;
}

// Only a page is sent on. A form gets the error, which shows what was typed.
function toTwoFactor(request: Request<{ session?: Session }>, company: string): Response {
  const text = ":company requires two-factor authentication. Turn it on for your account to continue.";
  if (!request.session || request.wantsJson || request.method !== "GET")
    throw new AppError(403, "TWO_FACTOR_REQUIRED", text, { values: { company } });
  request.session.set(WANTED, request.path + request.search);
  request.session.flash({ kind: "info", text: request.t.message(text, { company }) });
  return redirect(request.url("account.twoFactor"));
}
