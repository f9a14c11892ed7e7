export { type Catalogue, type Catalogues, type Phrase, phrase, phrasePair, readCatalogue } from "./catalogue.ts";
export { gapsOf } from "./gaps.ts";
export { Languages, type Reader } from "./languages.ts";
export { editableNumber, readNumber } from "./local-number.ts";
export { clockTime, momentsAt, startOfDay } from "./local-time.ts";
export { acceptedLocales, isTimeZone, tidyLocale } from "./locale.ts";
export { normaliseText } from "./normalise-text.ts";
export type { Translator } from "./translator.ts";
