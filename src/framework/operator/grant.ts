import { User } from "#framework/accounts";
import { column } from "#framework/database";
import { defineModel } from "#framework/orm";

/** A user who may open the operator's console. */
export const OperatorGrant = defineModel({
  table: "operator_grants",
  timestamps: true,
  columns: { id: column.id(), user_id: column.references(User, { onDelete: "cascade" }) },
  unique: [["user_id"]],
});
