import { z } from "zod";
import type { Model } from "#framework/orm";
import { input } from "#framework/ui";
import { singleLine } from "#framework/validation";
import { html } from "#framework/view";
import { offers, urlOf } from "../display.ts";
import { Field, type Labelled } from "../field.ts";

/** One tag, in its one spelling, so that "To  Do" and "to do" are the same. It is bounded first, since normalising is slow on long runs of accents. */
export const tagText = (): z.ZodString =>
  z
    .string()
    .max(1000, { abort: true })
    .overwrite((name) => name.normalize().trim().replace(/\s+/g, " ").toLowerCase());

interface TagOptions extends Labelled {
  /** Has a reference to the record that cascades, and one to a model whose `name` is unique. */
  through: () => Model;
  /** What a list's address calls one, as in `?tag=work`. */
  filter: string;
  /** The default is 10. */
  max?: number;
  /** That of the tags' `name`. The default is 30. */
  length?: number;
}

export const tagFields = {
  /** Names in lower case, typed with commas between them. A tag is created by using it. */
  tags({ through, max = 10, length = 30, ...options }: TagOptions): Field<string[], string[], false> {
    const tag = tagText()
      .regex(/^[^,]*$/, "A tag can't have a comma in it.")
      .pipe(singleLine(length));
    const list = z
      .array(tag)
      .overwrite((tags) => [...new Set(tags)])
      .refine((tags) => tags.length <= max, { params: { message: "Use at most :limit tags.", limit: max } })
      .meta({ maxItems: max });
    return new Field<string[], string[], false>({
      ...options,
      type: "tags",
      part: through,
      input: z.preprocess(
        (tags) => (typeof tags === "string" ? tags.split(",").filter((each) => each.trim()) : tags),
        list,
      ),
      output: z.array(z.string()),
      blank: [],
      control: (options, tags, { request }) => input(request, { ...options, value: tags?.join(", ") }),
      show(tags, { request, links: { model, parentId } }) {
        if (!model || parentId || !offers(request, model, "index")) return tags.join(", ");
        const link = (name: string): string => urlOf(request, model, "index", undefined, { [options.filter]: name });
        return tags.length > 0 && tags.map((name) => html`<a class="tag" href="${link(name)}">${name}</a> `);
      },
    });
  },
};
