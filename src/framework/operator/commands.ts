import { tenantFromArgument, type UserRepository, type UserRow } from "#framework/accounts";
import { type Command, defineCommand } from "#framework/console";
import { token } from "#framework/container";
import type { Database } from "#framework/database";
import { UsageError } from "#framework/errors";
import type { Terminal } from "#framework/log";
import { validate } from "#framework/validation";
import { type OperatorPowers, SuspensionInput } from "./powers.ts";

/** What `bootstrap.ts` binds to `operatorCommands`. */
export const OperatorCommands = token<Command[]>("OperatorCommands");

interface Parts {
  db: Database;
  users: UserRepository;
  powers: OperatorPowers;
  terminal: Terminal;
}

/** `operator:grant`, `operator:revoke`, `tenant:suspend`, `tenant:resume`, `user:disable` and `user:enable`. */
export const operatorCommands = (parts: Parts): Command[] => [
  accessCommand(parts, "grant"),
  accessCommand(parts, "revoke"),
  suspendCommand(parts),
  resumeCommand(parts),
  lockCommand(parts, "disable"),
  lockCommand(parts, "enable"),
];

const ID = { id: { description: "The workspace's id" } };
const EMAIL = { email: { description: "The user's address" } };

async function userWith(users: UserRepository, email: string): Promise<UserRow> {
  const user = await users.findBy({ email });
  if (user) return user;
  throw new UsageError("UNKNOWN_USER", `Nobody has the address ${email}.`, "They must have an account first.");
}

const accessCommand = ({ users, powers, terminal }: Parts, verb: "grant" | "revoke"): Command =>
  defineCommand({
    name: `operator:${verb}`,
    description: verb === "grant" ? "Let a user open /operator" : "Take /operator away from a user",
    arguments: EMAIL,
    async run({ email }) {
      const user = await userWith(users, email);
      await powers.setOperator(user, verb === "grant");
      terminal.line(
        verb === "grant"
          ? `${user.email} can open /operator. In production that takes two-factor.`
          : `${user.email} is not an operator.`,
      );
    },
  });

const suspendCommand = ({ db, powers, terminal }: Parts): Command =>
  defineCommand({
    name: "tenant:suspend",
    description: "Turn a workspace's members away, and delete nothing",
    arguments: ID,
    options: { reason: { type: "string", description: "What its members are told" } },
    async run({ id, reason: typed }) {
      const { reason = "" } = await validate(SuspensionInput, { reason: typed || undefined });
      const tenant = await tenantFromArgument(db, id);
      await powers.setSuspension(tenant, { reason });
      terminal.line(`${tenant.name} is suspended.`);
    },
  });

const resumeCommand = ({ db, powers, terminal }: Parts): Command =>
  defineCommand({
    name: "tenant:resume",
    description: "End a workspace's suspension",
    arguments: ID,
    async run({ id }) {
      const tenant = await tenantFromArgument(db, id);
      await powers.setSuspension(tenant, undefined);
      terminal.line(`${tenant.name} is not suspended.`);
    },
  });

const lockCommand = ({ users, powers, terminal }: Parts, verb: "disable" | "enable"): Command =>
  defineCommand({
    name: `user:${verb}`,
    description:
      verb === "disable" ? "Lock an account out of everything, and delete nothing" : "Let an account back in",
    arguments: EMAIL,
    async run({ email }) {
      const user = await userWith(users, email);
      await powers.setDisabled(user, verb === "disable");
      terminal.line(`${user.email} is ${verb}d.`);
    },
  });
