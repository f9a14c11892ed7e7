import { tenantFromArgument, type UserRepository } from "#framework/accounts";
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

/** `operator:grant`, `operator:revoke`, `tenant:suspend` and `tenant:resume`. */
export const operatorCommands = (parts: Parts): Command[] => [
  accessCommand(parts, "grant"),
  accessCommand(parts, "revoke"),
  suspendCommand(parts),
  resumeCommand(parts),
];

const ID = { id: { description: "The workspace's id" } };

const accessCommand = ({ users, powers, terminal }: Parts, verb: "grant" | "revoke"): Command =>
  defineCommand({
    name: `operator:${verb}`,
    description: verb === "grant" ? "Let a user open /operator" : "Take /operator away from a user",
    arguments: { email: { description: "The user's address" } },
    async run({ email }) {
      const user = await users.findBy({ email });
      if (!user)
        throw new UsageError("UNKNOWN_USER", `Nobody has the address ${email}.`, "They must have an account first.");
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
