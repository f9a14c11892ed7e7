import { column, defineMigration } from "#framework/database";

export const createOperatorGrants = defineMigration("20261220070200_create_operator_grants", {
  up(schema) {
    schema.createTable(
      "operator_grants",
      {
        id: column.id(),
        user_id: column.references("users", { onDelete: "cascade" }),
        created_at: column.datetime(),
        updated_at: column.datetime(),
      },
      { unique: [["user_id"]] },
    );
  },
  down(schema) {
    schema.dropTable("operator_grants");
  },
});
