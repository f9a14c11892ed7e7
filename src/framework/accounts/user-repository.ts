import type { Clock } from "#framework/clock";
import type { Database } from "#framework/database";
import { Repository } from "#framework/orm";
import { type EarlierIdentity, User, type UserRow } from "./models.ts";

const EARLIER_KEPT = 20;

/** The queries on users, who belong to no tenant. */
export class UserRepository extends Repository<typeof User> {
  readonly #clock: Clock;

  constructor(db: Database) {
    super(db, User);
    this.#clock = db.clock;
  }

  /** Changes a user's name, and notes the earlier one, so that deleting their account finds that too. */
  changeName(user: UserRow, name: string): Promise<UserRow> {
    const from = user.known_before_as?.findLast(({ until }) => until)?.until ?? user.created_at.toISOString();
    const earlier = { name: user.name, from, until: this.#clock.now().toISOString() };
    return this.by(user).update(user.id, { name, ...(name !== user.name && withEarlier(user, earlier)) });
  }
}

/** The change of a user's row that notes a name or an address which they are giving up. */
export function withEarlier({ known_before_as }: UserRow, earlier: EarlierIdentity): Pick<UserRow, "known_before_as"> {
  const all = [...(known_before_as ?? []), earlier];
  const last = (kind: "name" | "email"): EarlierIdentity[] => all.filter((each) => kind in each).slice(-EARLIER_KEPT);
  return { known_before_as: [...last("name"), ...last("email")] };
}
