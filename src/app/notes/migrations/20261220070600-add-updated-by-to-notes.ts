import { column, defineMigration } from "#framework/database";

export const addUpdatedByToNotes = defineMigration("20261220070600_add_updated_by_to_notes", {
  up(schema) {
    schema.addColumn("notes", "updated_by", column.integer().nullable());
  },
  down(schema) {
    schema.dropColumn("notes", "updated_by");
  },
});
