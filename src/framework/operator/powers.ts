import { z } from "zod";
import { type AuditTrail, UserRepository, type UserRow, type Workspaces } from "#framework/accounts";
import type { TwoFactor } from "#framework/auth";
import type { Database } from "#framework/database";
import { AppError, ConflictError, NotFoundError } from "#framework/errors";
import { Repository, type TenantRef } from "#framework/orm";
import { singleLine } from "#framework/validation";
import { OperatorGrant } from "./grant.ts";

/** The form that suspends a workspace. Its members read the reason. */
export const SuspensionInput = z.object({ reason: singleLine(200).optional() });
export type SuspensionInput = z.output<typeof SuspensionInput>;

interface Options {
  db: Database;
  workspaces: Workspaces;
  audit: AuditTrail;
  twoFactor: TwoFactor;
  needsTwoFactor: boolean;
}

/** Who the operators are, and what they can do to a workspace or an account. */
export class OperatorPowers {
  readonly #options: Options;
  readonly #grants: Repository<typeof OperatorGrant>;

  constructor(options: Options) {
    this.#options = options;
    this.#grants = new Repository(options.db, OperatorGrant);
  }

  isOperator(user: UserRow): Promise<boolean> {
    return this.#options.workspaces.underStamp(user, "operator", () =>
      this.#grants.query().where("user_id", user.id).exists(),
    );
  }

  /** Throws unless this is an operator. To anyone else the console doesn't exist, so that is a 404. */
  async admit(user: UserRow | undefined): Promise<void> {
    if (!user || !(await this.isOperator(user))) throw new NotFoundError();
    if (this.#options.needsTwoFactor && !(await this.#options.twoFactor.isOn(user)))
      throw new AppError(
        403,
        "TWO_FACTOR_REQUIRED",
        "Operators need two-factor authentication. Turn it on for your account.",
      );
  }

  /** It holds from the user's next request, and ends any view of theirs. */
  setOperator(user: UserRow, granted: boolean): Promise<void> {
    const { db, workspaces } = this.#options;
    return db.transaction(async () => {
      await workspaces.restamp([user.id]);
      await this.#grants.query().where("user_id", user.id).delete();
      if (granted) await this.#grants.create({ user_id: user.id });
    });
  }

  /** Locks an account out of everything from its next request, or lets it back in. Nothing is deleted. */
  async setDisabled(user: UserRow, disabled: boolean, operator?: UserRow): Promise<void> {
    const { db } = this.#options;
    if (disabled && user.id === operator?.id) throw new ConflictError("You can't disable your own account.");
    const users = new UserRepository(db);
    const disabled_since = disabled ? (user.disabled_since ?? db.clock.now()) : null;
    await (operator ? users.by(operator) : users).update(user.id, { disabled_since });
  }

  /** With no `suspension`, the workspace resumes. */
  setSuspension(tenant: TenantRef, suspension: { reason: string } | undefined, operator?: UserRow): Promise<void> {
    const { db, workspaces, audit } = this.#options;
    const change = async (): Promise<void> => {
      const before = await workspaces.setStanding(tenant, { suspension });
      if (before.suspension?.reason === suspension?.reason) return;
      const action = suspension ? "created" : "deleted";
      await audit.add(tenant, operator, {
        action,
        subject: "suspension of the workspace",
        label: suspension?.reason,
      });
    };
    return db.transaction(change, { attempts: 3 });
  }

  /** Puts a view on the workspace's activity page, before it starts. It refuses a view that wouldn't be let in. */
  async recordView(tenant: TenantRef, operator: UserRow, member: UserRow, reason: string): Promise<void> {
    const { workspaces, twoFactor } = this.#options;
    const workspace = await workspaces.find(tenant, member);
    if (!workspace) throw new NotFoundError();
    if (workspace.tenant.requires_two_factor && !(await twoFactor.isOn(operator))) {
      const text = ":company requires two-factor authentication, of operators too. Turn it on for your account first.";
      throw new AppError(403, "TWO_FACTOR_REQUIRED", text, { values: { company: workspace.tenant.name } });
    }
    const entry = {
      subject: "operator's read-only view as",
      id: member.id,
      label: `${member.name}: ${reason}`,
    };
    await this.#options.audit.add(tenant, operator, { action: "created", ...entry });
  }
}
