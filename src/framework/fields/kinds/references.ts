import { z } from "zod";
import { User } from "#framework/accounts";
import { column } from "#framework/database";
import type { Model } from "#framework/orm";
import { type Content, html } from "#framework/view";
import { manyPicker, picker } from "../controls/pickers.ts";
import { pageOf } from "../display.ts";
import { Field, type FieldSpec, type Labelled, type MayBeUnique, type Place } from "../field.ts";

export const NOT_A_CHOICE = "Choose one from the list, or type its exact name or its #number.";
const MAX_LINKED = 200;

const anId = (): z.ZodInt => z.int({ error: ({ input }) => (input === "?" ? NOT_A_CHOICE : undefined) }).min(1);

function linkTo(id: number, { request, spec, links }: Place): Content {
  const { name, page } = links.named(spec, id);
  const href = page && pageOf(request, page.model, page.row);
  return href ? html`<a href="${href}">${name}</a>` : name;
}

const toOne = (): Pick<FieldSpec<number, number>, "input" | "output" | "control" | "show"> => ({
  input: anId(),
  output: z.int(),
  control: picker,
  show: linkTo,
});

type Keyed = Model<string, boolean, { id: number }>;

export const referenceFields = {
  /** A row that the person can reach, which then can't be deleted. For a row of the same model, give its table's name. */
  reference: (target: Keyed | string, options: MayBeUnique): Field<number, number> =>
    new Field<number, number>({
      ...options,
      ...toOne(),
      type: "reference",
      target,
      column: typeof target === "string" ? column.references(target) : column.references(target),
    }),

  /** A member of the workspace. It stays when they leave, and becomes `null` when their account is deleted. */
  member: (options: MayBeUnique): Field<number | null, number> =>
    new Field<number | null, number>({
      ...options,
      ...toOne(),
      type: "member",
      target: User,
      column: column.references(User, { onDelete: "set null" }).nullable(),
      output: z.int().nullable(),
    }),

  /** The row that this one lives under, and is reached through. It comes from the route, and never changes. */
  parent: (target: Keyed, options: Labelled): Field<number, never> =>
    new Field<number, never>({
      ...options,
      type: "parent",
      target,
      column: column.references(target, { onDelete: "cascade" }),
      output: z.int(),
      show: linkTo,
    }),

  /** A list of up to 200 ids. The model `through` has a reference to this record that cascades, and one to the other. */
  many: ({ through, ...options }: Labelled & { through: () => Model }): Field<number[], number[], false> =>
    new Field<number[], number[], false>({
      ...options,
      type: "many",
      part: through,
      input: z
        .array(anId())
        .overwrite((ids) => [...new Set(ids)])
        .max(MAX_LINKED),
      output: z.array(z.int()),
      blank: [],
      control: manyPicker,
      show: (ids, place) => ids.length > 0 && ids.map((id, index) => [index > 0 && ", ", linkTo(id, place)]),
    }),
};
