import type { Database } from "#framework/database";
import { Repository } from "#framework/orm";
import { User, type UserRow } from "./models.ts";

const EARLIER_KEPT = 20;

/** The queries on users, who belong to no tenant. */
export class UserRepository extends Repository<typeof User> {
  constructor(db: Database) {
    super(db, User);
  }

  /** Changes a user's name, and notes the earlier one, so that deleting their account finds that too. */
  changeName(user: UserRow, name: string): Promise<UserRow> {
    return this.by(user).update(user.id, { name, ...(name !== user.name && withEarlier(user, { name: user.name })) });
  }
}

/** The change of a user's row that notes a name or an address which they are giving up. */
export const withEarlier = (
  { known_before_as }: UserRow,
  earlier: { name: string } | { email: string },
): Pick<UserRow, "known_before_as"> => ({
  known_before_as: [...(known_before_as ?? []), earlier].slice(-EARLIER_KEPT),
});
