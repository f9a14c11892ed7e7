import type { FeatureParts } from "#framework/features";
import { OperatorCommands } from "./commands.ts";
import { OperatorGrant } from "./grant.ts";
import { createOperatorGrants } from "./migrations/20261220070200-create-operator-grants.ts";

/** For the operator feature's `includes`: its table and its commands. */
export const operatorParts: FeatureParts = {
  models: [OperatorGrant],
  migrations: [createOperatorGrants],
  commands: [OperatorCommands],
};
