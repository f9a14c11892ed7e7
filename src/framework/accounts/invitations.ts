import { hash, randomBytes } from "node:crypto";
import type { Database } from "#framework/database";
import {
  ConflictError,
  ForbiddenError,
  failure,
  NotFoundError,
  type Result,
  success,
  ValidationError,
} from "#framework/errors";
import type { EmailService, Mail } from "#framework/mail";
import { belongsTo, type Query, type RowOf, type TenantRef, TenantRepository } from "#framework/orm";
import { type AuditTrail, OWNERSHIP } from "./audit-trail.ts";
import { Invitation, type Role, type TenantRow, User, type UserRow } from "./models.ts";
import { hashPassword } from "./passwords.ts";
import { refuseOutsiderIfSuspended } from "./suspension.ts";
import type { UserRepository } from "./user-repository.ts";
import type { UserRef, Workspace, Workspaces } from "./workspaces.ts";

const TTL_DAYS = 7;
const MAX_OPEN = 200;

/** A stored invitation. */
export type InvitationRow = RowOf<typeof Invitation>;

/** An invitation that can still be accepted. */
export interface OpenInvitation {
  tenant: TenantRow;
  email: string;
  role: Role;
  hasAccount: boolean;
}

interface Options {
  db: Database;
  users: UserRepository;
  workspaces: Workspaces;
  email: EmailService;
  mails: { invitation: Mail<{ inviter: string; company: string; token: string; ttlDays: number }> };
  /** Where it is recorded that someone has joined as an owner. */
  audit?: AuditTrail;
}

const sender = belongsTo(Invitation, User, "inviter_id");

const mayManage = ({ permissions }: Workspace): boolean => permissions.has("members.manage");

/** Inviting by email. An invitation is for one address, and holds only while its sender could still give that role. */
export class Invitations {
  readonly #options: Options;
  readonly #rows: TenantRepository<typeof Invitation>;

  constructor(options: Options) {
    this.#options = options;
    this.#rows = new TenantRepository(options.db, Invitation);
  }

  list(tenant: TenantRef): Promise<InvitationRow[]> {
    return this.#rows
      .forTenant(tenant)
      .query()
      .where("expires_at", ">", this.#options.db.clock.now())
      .orderBy("id")
      .get();
  }

  /** Inviting an address again replaces its earlier invitation. Nothing tells the actor whether it has an account. */
  invite(tenant: TenantRef, actor: UserRow, { email: address, role }: { email: string; role: Role }): Promise<void> {
    const { db, users, workspaces, email, mails } = this.#options;
    return workspaces.change(tenant, actor, mayManage, async (own) => {
      const rows = this.#rows.forTenant(tenant).by(actor);
      await rows.query().where("expires_at", "<=", db.clock.now()).delete();
      const earlier = await rows.findBy({ email: address });
      await this.#checkGrantable(own, [role, earlier?.role ?? role]);
      const user = await users.findBy({ email: address });
      if (user && (await workspaces.find(tenant, user)))
        throw new ValidationError({ email: ["This person is a member already."] });
      if (earlier) await rows.query().where("id", earlier.id).delete();
      if ((await rows.query().count()) >= MAX_OPEN)
        throw new ConflictError("A workspace can have :count open invitations.", { values: { count: MAX_OPEN } });

      const token = randomBytes(32).toString("base64url");
      const expires_at = db.clock.after(TTL_DAYS * 24 * 3600);
      const created = await rows.create({
        email: address,
        role,
        inviter_id: actor.id,
        token_hash: hash("sha256", token),
        expires_at,
      });
      await email.queue(
        mails.invitation,
        created.email,
        { inviter: actor.name, company: own.tenant.name, token, ttlDays: TTL_DAYS },
        { tenant, reader: user ?? actor },
      );
    });
  }

  revoke(tenant: TenantRef, actor: UserRef, id: number): Promise<void> {
    return this.#options.workspaces.change(tenant, actor, mayManage, async (own) => {
      const rows = this.#rows.forTenant(tenant).by(actor);
      await this.#checkGrantable(own, [(await rows.findOrFail(id)).role]);
      await rows.delete(id);
    });
  }

  /** The open invitations that a user has sent, in any tenant. */
  sentBy(user: UserRef): Promise<InvitationRow[]> {
    return this.#open().where("inviter_id", user.id).get();
  }

  /** Revokes those, whatever the user may do by now. */
  async revokeAllSentBy(user: UserRef): Promise<void> {
    for (const { id, tenant_id } of await this.sentBy(user))
      await this.#rows.forTenant({ id: tenant_id }).by(user).deleteMany([id]);
  }

  /** Whether any tenant has an open invitation for this address. @internal */
  isInvited(email: string): Promise<boolean> {
    return this.#usable().where("email", email).exists();
  }

  /** What a link stands for. Looking uses nothing up. While its workspace is suspended this throws, as accepting does. */
  async find(token: string): Promise<OpenInvitation | undefined> {
    const { users, workspaces } = this.#options;
    const row = await this.#live(token);
    const inviter = row && (await workspaces.find({ id: row.tenant_id }, { id: row.inviter_id }));
    if (!inviter || !(await workspaces.grantableBy(inviter)).includes(row.role)) return undefined;
    refuseOutsiderIfSuspended(inviter.tenant.standing);
    return {
      tenant: inviter.tenant,
      email: row.email,
      role: row.role,
      hasAccount: (await users.findBy({ email: row.email })) !== undefined,
    };
  }

  /** For someone who is signed in, and must be the person invited. */
  async accept(token: string, user: UserRow): Promise<Result<{ user: UserRow; tenant: TenantRow }, "invalid_token">> {
    return this.#redeem(token, async (email) => (email === user.email ? user : undefined));
  }

  /** Creates the account too, since the link has proved the address. It never signs in to one that exists. */
  async acceptAsNewUser(
    token: string,
    { name, password, locale, time_zone }: { name: string; password: string; locale?: string; time_zone?: string },
  ): ReturnType<Invitations["accept"]> {
    if (!(await this.#live(token))) return failure("invalid_token");
    const password_hash = await hashPassword(password);
    return this.#redeem(token, (email) =>
      this.#options.users.create({ name, email, locale, time_zone, password_hash }),
    );
  }

  async #redeem(
    token: string,
    userFor: (email: string) => Promise<UserRow | undefined>,
  ): ReturnType<Invitations["accept"]> {
    const { workspaces, audit } = this.#options;
    const found = await this.#live(token);
    if (!found) return failure("invalid_token");
    try {
      return await workspaces.change({ id: found.tenant_id }, { id: found.inviter_id }, mayManage, async (inviter) => {
        const { tenant } = inviter;
        refuseOutsiderIfSuspended(tenant.standing);
        await this.#checkGrantable(inviter, [found.role]);
        const user = await userFor(found.email);
        if (!user || (await this.#rows.forTenant(tenant).query().where("id", found.id).delete()) === 0)
          throw new NotFoundError();
        if (await workspaces.find(tenant, user)) return success({ user, tenant });
        await workspaces.addMember(tenant, user, found.role);
        if (found.role === "owner")
          await audit?.add(
            tenant,
            { id: found.inviter_id },
            { action: "created", subject: OWNERSHIP, id: user.id, label: user.name },
          );
        return success({ user, tenant });
      });
    } catch (error) {
      if ([NotFoundError, ForbiddenError, ConflictError].some((type) => error instanceof type))
        return failure("invalid_token");
      throw error;
    }
  }

  // The token is all that the visitor has, so it is what finds the tenant.
  #live(token: string): Promise<InvitationRow | undefined> {
    return this.#usable().where("token_hash", hash("sha256", token)).first();
  }

  // Or a disabled user could get back in, with an invitation to another address of theirs.
  #usable(): Query<typeof Invitation> {
    return this.#open().whereHas(sender, (users) => users.whereNull("disabled_since"));
  }

  #open(): Query<typeof Invitation> {
    return this.#rows.acrossTenants().query().where("expires_at", ">", this.#options.db.clock.now());
  }

  async #checkGrantable(own: Workspace, roles: Role[]): Promise<void> {
    const grantable = await this.#options.workspaces.grantableBy(own);
    if (!roles.every((role) => grantable.includes(role)))
      throw new ForbiddenError("You can't give or take away more than you have yourself.");
  }
}
