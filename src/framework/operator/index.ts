export { OperatorCommands, operatorCommands } from "./commands.ts";
export { DirectoryQuery, OperatorDirectory, type Overview } from "./directory.ts";
export { operatorParts } from "./parts.ts";
export { OperatorPowers, SuspensionInput } from "./powers.ts";
