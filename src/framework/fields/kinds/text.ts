import { z } from "zod";
import { column } from "#framework/database";
import { input, textarea } from "#framework/ui";
import { emailAddress, singleLine } from "#framework/validation";
import { html } from "#framework/view";
import { excerpt } from "../display.ts";
import { Field, type FieldSpec, type Labelled, type MayBeUnique } from "../field.ts";
import { markdownToHtml } from "./markdown.ts";
import { isPhoneNumber, telAddress } from "./phone-numbers.ts";

const TEXT_LENGTH = 50_000;

type TextSpec = FieldSpec<string, string>;

const line = (length: number, type: string): Omit<TextSpec, "type" | "label"> => ({
  column: column.string(length),
  output: z.string(),
  searched: true,
  control: (options, value, { request }) => input(request, { ...options, type, value }),
  show: (value) => value,
});

const long = (length = TEXT_LENGTH): Omit<TextSpec, "type" | "label"> => ({
  column: column.text(),
  input: z
    .string()
    .overwrite((text) => (text.trim() ? text : ""))
    .min(1)
    .max(length),
  output: z.string(),
  searched: true,
  long: true,
  control: (options, value, { request }) => textarea(request, { ...options, value, rows: 6 }),
  show: (value, { brief }) => (brief ? excerpt(value) : value),
});

const isWebAddress = (text: string): boolean =>
  /^https?:\/\/[^\s\p{Cc}/\\][^\s\p{Cc}]*$/iu.test(text) && URL.canParse(text);

export const textFields = {
  /** One line, trimmed. */
  string: (length: number, options: MayBeUnique): Field<string, string> =>
    new Field<string, string>({ ...options, ...line(length, "text"), type: "string", input: singleLine(length) }),

  /** Several lines, by default up to 50,000 characters. */
  text: (options: Labelled & { length?: number }): Field<string, string> =>
    new Field<string, string>({ ...options, ...long(options.length), type: "text" }),

  /** Text that is shown formatted. HTML in it stays text, and an image is shown as a link. */
  markdown: (options: Labelled & { length?: number }): Field<string, string> =>
    new Field<string, string>({
      hint: "You can use Markdown.",
      ...options,
      ...long(options.length),
      type: "markdown",
      show: (value, { brief }) => (brief ? excerpt(value) : markdownToHtml(value)),
    }),

  /** An address, in its one spelling. */
  email: (options: MayBeUnique): Field<string, string> =>
    new Field<string, string>({
      ...options,
      ...line(254, "email"),
      type: "email",
      input: emailAddress(),
      show: (value: string) => html`<a href="mailto:${encodeURIComponent(value).replace("%40", "@")}">${value}</a>`,
    }),

  /** An http or https address of up to 2,000 characters, or 600 if it is unique. */
  url(options: MayBeUnique): Field<string, string> {
    const length = options.unique ? 600 : 2000;
    return new Field<string, string>({
      ...options,
      ...line(length, "url"),
      type: "url",
      input: singleLine(length).refine(isWebAddress, "Enter a web address such as https://example.com."),
      // A value may have been written by something other than the form.
      show: (value, { brief }) =>
        isWebAddress(value)
          ? html`<a href="${value}" rel="noopener noreferrer nofollow">${brief ? excerpt(value.replace(/^\w+:\/\//, ""), 40) : value}</a>`
          : value,
    });
  },

  /** A telephone number with any extension, kept as it was written. */
  phone: (options: MayBeUnique): Field<string, string> =>
    new Field<string, string>({
      ...options,
      ...line(40, "tel"),
      type: "phone",
      input: z
        .string()
        // Numbers are pasted with direction marks and unusual spaces and dashes.
        .overwrite((text) =>
          text
            .replace(/\p{Cf}/gu, "")
            .replace(/\p{Zs}/gu, " ")
            .replace(/\p{Pd}/gu, "-")
            .trim(),
        )
        .min(1, { abort: true })
        .max(40, { abort: true })
        .refine(isPhoneNumber, "Enter a phone number such as +1 202 555 0123."),
      show: (value: string) => html`<a href="${telAddress(value)}">${value}</a>`,
    }),
};
