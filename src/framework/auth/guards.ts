import {
  type Role,
  refuseOutsiderIfSuspended,
  type TenantRow,
  type UserRow,
  type Workspace,
  type Workspaces,
} from "#framework/accounts";
import { AppError, AuthenticationError, ForbiddenError, NotFoundError } from "#framework/errors";
import {
  combine,
  defineMiddleware,
  type Finder,
  type Middleware,
  type Next,
  type Request,
  type Response,
  redirect,
} from "#framework/http";
import { logAs } from "#framework/log";
import type { Session, Sessions } from "#framework/session";
import type { ApiKeyRow } from "./api-keys.ts";
import type { Authenticator } from "./authenticator.ts";
import { type InTenant, type MemberOptions, memberGuard } from "./member-guard.ts";
import { type Caller, type TokenGuardParts, type TokenOptions, tokenGuard } from "./token-guard.ts";
import { refuseIfViewing, type Viewing } from "./viewing.ts";

type Visitor = { session: Session; user: UserRow | undefined };
type SignedIn = {
  session: Session;
  user: UserRow;
  /** For a page's switcher, if the guards were built with `listWorkspaces`. */
  userWorkspaces?: readonly Omit<Workspace, "permissions">[];
  /** Set by `guards.member`, for a banner. */
  viewing?: Viewing;
};
type WithKey = { apiKey?: ApiKeyRow };
type Actor = { user: UserRow } & Workspace;

/** A request behind `guards.visitor` or `guards.guest`. */
export type SessionRequest<Adds = unknown> = Request<Visitor & Adds>;

/** A request behind `guards.signedIn`. */
export type UserRequest<Adds = unknown> = Request<SignedIn & Adds>;

/** A request behind `guards.signedIn` and `guards.member`: a workspace's page. */
export type TenantRequest<Adds = unknown> = Request<SignedIn & Workspace & Adds>;

/** A request behind `guards.token`. */
export type ApiRequest<Adds = unknown> = Request<Caller & Adds>;

/** A request behind `guards.member`, whether by session or by token. */
export type MemberRequest<Adds = unknown> = Request<Actor & Adds>;

/** Whether someone may do something to a record. A request will do as the actor, so views can ask it too. Outside a workspace, `Who` is `{ user: UserRow }`. */
export type Policy<Record, Who = Actor> = (actor: Who, record: Record) => boolean;

/** Who may reach a route. Every guard that opens a session also checks CSRF tokens, so that can't be forgotten. */
export class Guards {
  /** Anyone. Adds `session`, and `user` if there is one. */
  readonly visitor: Middleware<Visitor>;
  /** Only those who aren't signed in. Others go to the route named `home`. */
  readonly guest: Middleware<Visitor>;
  /** Adds `session` and `user`. Others go to the route named `login`, or get a 401 if they want JSON. */
  readonly signedIn: Middleware<SignedIn>;
  /** An access token or an API key, within the API's rate limit. Adds `user` and `apiKey`. Cookies don't count. */
  readonly token: Middleware<Caller>;
  /** Adds `tenant`, `role` and `permissions` for the route's `{tenant_id:int}`. To a non-member the tenant doesn't exist. */
  readonly member: Middleware<Workspace, InTenant>;
  /** Anyone, with no account or rights: for a public page or another server. Adds `tenant` for `{tenant_id:int}`, unless it is suspended. */
  readonly outsider: Middleware<{ tenant: TenantRow }, { params: { tenant_id: number } }>;
  /** After `signedIn`: only within 15 minutes of a sign-in or a confirmation. Others go to the route named `confirm`. */
  readonly confirmed: Middleware<unknown, SignedIn>;
  readonly #workspaces: Workspaces;
  readonly #sessions: Sessions;
  readonly #auth: Authenticator;
  readonly #parts: TokenGuardParts;

  constructor(parts: { auth: Authenticator; workspaces: Workspaces; listWorkspaces?: boolean } & TokenGuardParts) {
    const { sessions, auth, workspaces } = parts;
    this.#workspaces = workspaces;
    this.#sessions = sessions;
    this.#auth = auth;
    this.#parts = parts;
    this.token = tokenGuard(parts);

    this.visitor = combine(
      sessions.middleware,
      defineMiddleware("visitor", async (request: Request<{ session: Session }>, next: Next<Pick<Visitor, "user">>) => {
        const user = await auth.userOf(request.session);
        logAs({ user_id: user?.id });
        return next({ user });
      }),
    );

    this.guest = combine(
      this.visitor,
      defineMiddleware("guest", (request: SessionRequest, next) =>
        request.user ? redirect(request.url("home")) : next(),
      ),
    );

    this.signedIn = combine(
      this.visitor,
      defineMiddleware("signedIn", (request: SessionRequest, next: Next<Omit<SignedIn, "session">>) => {
        const { user } = request;
        if (user && parts.listWorkspaces && !request.wantsJson)
          return workspaces.ofCached(user).then((userWorkspaces) => next({ user, userWorkspaces }));
        if (user) return next({ user });
        if (request.wantsJson) throw new AuthenticationError();
        if (request.method === "GET" || request.method === "HEAD") {
          return redirect(request.url("login", { next: request.path + request.search }));
        }
        return sessions.toSignIn(request);
      }),
    );

    this.member = memberGuard(parts);

    this.outsider = defineMiddleware(
      "outsider",
      async (request: Request<{ params: { tenant_id: number } }>, next: Next<{ tenant: TenantRow }>) => {
        const tenant = await workspaces.tenant(request.params.tenant_id);
        if (!tenant) throw new NotFoundError();
        logAs({ tenant_id: tenant.id });
        refuseOutsiderIfSuspended(tenant.standing);
        return next({ tenant });
      },
    );

    this.confirmed = defineMiddleware("confirmed", (request: UserRequest, next) =>
      this.whenConfirmed(request, () => next()),
    );
  }

  /** `member` for the few routes that stay open when a workspace is closed, such as leaving it or cancelling its plan. */
  memberWith(options: MemberOptions): Middleware<Workspace, InTenant> {
    return memberGuard({ auth: this.#auth, workspaces: this.#workspaces }, options);
  }

  /** `token` with another scheme, as in `Authorization: Token ...`, or one that lets in callers who send none. */
  tokenAs<const Optional extends boolean = false>(
    options: TokenOptions & { optional?: Optional },
  ): Middleware<Optional extends false ? Caller : Omit<Caller, "user"> & { user: UserRow | undefined }> {
    // The return type states what the guard adds for these options.
    return tokenGuard(this.#parts, options) as never;
  }

  /** `confirmed` for a controller, where the input decides whether it is needed. What was typed is kept meanwhile. */
  async whenConfirmed(request: UserRequest, act: () => Response | Promise<Response>): Promise<Response> {
    refuseIfViewing(request);
    if (this.#auth.isConfirmed(request.session)) return act();
    const detour = request.wantsJson ? undefined : await this.#sessions.toConfirmation(request, "confirm");
    if (detour) return detour;
    throw new AppError(403, "CONFIRMATION_REQUIRED", "Confirm who you are at :url, and send this again.", {
      values: { url: request.absoluteUrl("confirm") },
    });
  }

  /** After `member`: only these roles, and no API key, whose scopes say nothing of roles. Others get a 403. */
  role(...roles: Role[]): Middleware<unknown, Workspace & WithKey> {
    for (const role of roles) this.#workspaces.roles.checkRole(role);
    return refusing(
      `role:${roles.join(",")}`,
      ({ role, apiKey }: Workspace & WithKey) => !apiKey && roles.includes(role),
    );
  }

  /** After `member`: only those with this permission, or for a wildcard with all that it stands for. */
  can(permission: string): Middleware<unknown, Workspace> {
    const { roles } = this.#workspaces;
    roles.check(permission);
    const needed = roles.expand([permission]);
    return refusing(`can:${permission}`, ({ permissions }: Workspace) => needed.every((name) => permissions.has(name)));
  }

  /** For a route's `bind`: the record, or a 403 if the policy refuses it. */
  policy<T, Needs, Who = Actor>(
    { find, ...rest }: Finder<T, Needs>,
    policy: Policy<NoInfer<T>, Who>,
  ): Finder<T, Needs & Who> {
    return {
      ...rest,
      async find(own, request) {
        const record = await find(own, request);
        if (record !== undefined && record !== null && policy(request, record) !== true) throw new ForbiddenError();
        return record;
      },
    };
  }
}

function refusing<Needs>(name: string, allows: (request: Needs) => boolean): Middleware<unknown, Needs> {
  const handle = (request: Request<Needs>, next: Next): ReturnType<Next> => {
    if (!allows(request)) throw new ForbiddenError();
    return next();
  };
  return defineMiddleware(name, handle, { errors: [403] });
}
