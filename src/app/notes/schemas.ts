import { z } from "zod";
import { changesOf, inputOf } from "#framework/fields";
import { phrase } from "#framework/i18n";
import { pageQuery } from "#framework/openapi";
import { singleLine } from "#framework/validation";
import { normaliseTag, noteFields, TAG_LENGTH } from "./note.ts";

const MAX_TAGS = 10;

// Text is bounded before it is normalised, which is slow on long runs of accents.
const TagText = z.string().max(1000, { abort: true }).overwrite(normaliseTag);

const TagList = z.preprocess(
  // A form sends them as one text, with commas.
  (tags) => (typeof tags === "string" ? tags.split(",").filter((tag) => tag.trim()) : tags),
  z
    .array(TagText.regex(/^[^,]*$/, phrase("A tag can't have a comma in it.")).pipe(singleLine(TAG_LENGTH)))
    .overwrite((tags) => [...new Set(tags)])
    .max(MAX_TAGS, phrase("Use at most 10 tags.")),
);

/** A whole note, from the form or the API. */
export const NoteInput = inputOf(noteFields).extend({ tags: TagList.default([]) });
export type NoteInput = z.output<typeof NoteInput>;

/** What is left out stays as it is. */
export const NoteChanges = changesOf(noteFields).extend({ tags: TagList.optional() });
export type NoteChanges = z.output<typeof NoteChanges>;

/** The list's query string. */
export const NoteFilter = z.object({
  q: z.string().trim().max(200).optional().describe("Text to look for in titles and bodies."),
  tag: TagText.optional(),
  page: pageQuery.page,
});
export type NoteFilter = z.output<typeof NoteFilter>;

export const TrashFilter = NoteFilter.omit({ tag: true });
export type TrashFilter = z.output<typeof TrashFilter>;

export const ApiNoteFilter = NoteFilter.extend(pageQuery);
export type ApiNoteFilter = z.output<typeof ApiNoteFilter>;
