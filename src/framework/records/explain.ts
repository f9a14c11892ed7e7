import type { AppError } from "#framework/errors";
import type { Fields } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import { labelOf } from "./sheets/columns.ts";

/** A message with the label of the field that it is about. */
export const aboutField = (t: Translator, fields: Fields, name: string | undefined, message: string): string =>
  name && name !== "_" ? `${labelOf(fields, name.replace(/\..*/, ""), t)}: ${message}` : message;

/** Why one record of many was refused, in one line. */
export const explainRefusal = (t: Translator, fields: Fields, error: AppError): string =>
  Object.entries<string[]>(Object(error).fields ?? {})
    .flatMap(([name, messages]) => messages.map((message) => aboutField(t, fields, name, t.message(message))))
    .join(" ") || t.message(...error.phrase);
