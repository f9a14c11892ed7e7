import { Membership } from "#framework/accounts";
import { column } from "#framework/database";
import { defineModel, type Model } from "#framework/orm";

type ShareColumns = { record_id: number; membership_id: number; can: "read" | "write" };

/** The model of a record's shares. */
export type Shares = Model<string, true, { id: number } & ShareColumns, unknown, ShareColumns>;

/** The model that holds who a record is shared with, for `defineAccess` and the feature's `models`. A share goes with its record and with the membership. */
export const defineShares = (model: Model<string, true, { id: number }>, table: string): Shares =>
  defineModel({
    table,
    tenant: true,
    columns: {
      id: column.id(),
      record_id: column.references(model, { onDelete: "cascade" }),
      membership_id: column.references(Membership, { onDelete: "cascade" }),
      can: column.enum(["read", "write"]),
    },
    unique: [["record_id", "membership_id"]],
  });
