import type { UserRow } from "#framework/accounts";
import { UsageError } from "#framework/errors";
import type { Phrase, Translator } from "#framework/i18n";
import type { Model, TenantRef } from "#framework/orm";

/** Who is acting. A request will do, and so will a `systemActor`. With `t`, messages name things in its language. */
export type Actor<M extends Model = Model<string, true>> = {
  user: UserRow;
  t?: Translator;
  /** The name of a system actor. Its `user` is nobody, with the id 0. */
  system?: string;
} & (M["tenant"] extends false ? unknown : { tenant: TenantRef; permissions: ReadonlySet<string> });

/** An actor where the type checker doesn't know the model. A request has the last two. */
export type AnyActor = Actor<Model<string, false>> &
  Partial<Actor> & {
    apiKey?: { id: number; name: string };
    /** So that a message offers only the routes that there are. */
    hasRoute?(name: string): boolean;
  };

/** What a view knows of its reader: any request, whichever guards it has passed. */
export const readerOf = (request: object): AnyActor => request as AnyActor;

const NAME_LENGTH = 100;

/**
 * An actor for a job or an outsider, which holds just these permissions and passes the same rules as a member. History
 * and the activity page show its `name`. What it creates has no author.
 */
export function systemActor(tenant: TenantRef, name: Phrase, permissions: Iterable<string>): Actor {
  if (!name || name.length > NAME_LENGTH)
    throw new UsageError("BAD_VALUE", `A system actor can't be called "${name}".`, "Use 1 to 100 characters.");
  return { ...anonymousActor(tenant, new Set(permissions), name), system: name };
}

/** An actor who is no user, and so is no row's author. @internal */
export function anonymousActor(tenant: TenantRef, permissions: ReadonlySet<string>, name = ""): Actor {
  const user: UserRow = {
    id: 0,
    name,
    email: "",
    locale: null,
    time_zone: null,
    password_hash: "",
    credentials_version: 0,
    access_stamp: "",
    disabled_since: null,
    known_before_as: null,
    created_at: new Date(0),
    updated_at: new Date(0),
  };
  return { user, tenant, permissions };
}

/** For a column that refers to a user. */
export const userIdOf = ({ user }: AnyActor): number | null => user.id || null;

/** @throws if a workspace's rows are asked for without one. */
export function tenantOf({ tenant }: AnyActor): TenantRef {
  if (tenant) return tenant;
  throw new UsageError("TENANT_REQUIRED", "The actor has no tenant.", "Pass the request, or a systemActor.");
}
