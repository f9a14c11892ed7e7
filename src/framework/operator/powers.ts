import { z } from "zod";
import type { AuditTrail, UserRow, Workspaces } from "#framework/accounts";
import type { TwoFactor } from "#framework/auth";
import type { Database } from "#framework/database";
import { AppError, NotFoundError } from "#framework/errors";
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

/** Who the operators are, and what they can do to a workspace. */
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

  /** Puts a view on the workspace's activity page, before it starts. */
  async recordView(tenant: TenantRef, operator: UserRow, member: UserRow, reason: string): Promise<void> {
    if (!(await this.#options.workspaces.find(tenant, member))) throw new NotFoundError();
    const entry = {
      subject: "operator's read-only view as",
      id: member.id,
      label: `${member.name}: ${reason}`,
    };
    await this.#options.audit.add(tenant, operator, { action: "created", ...entry });
  }
}
