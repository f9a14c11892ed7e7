import type { Clock } from "#framework/clock";
import { UsageError } from "#framework/errors";
import { forAllCallers } from "#framework/fairness";
import type { Logger } from "#framework/log";
import { type Catalogue, flatten, withFolders } from "./catalogue.ts";
import { frameworkCatalogues } from "./framework-texts.ts";
import { lineageOf, tidyLocale } from "./locale.ts";
import { remembering } from "./remembering.ts";
import { createTranslator, type Translator } from "./translator.ts";

/** Texts from a table. They win over the catalogues, and are read again when a minute old. */
interface StoredTexts {
  load: () => Promise<readonly { locale: string; key: string; text: string }[]>;
  clock: Clock;
  log: Logger;
}

/** Whom a text is for. A user's row will do. */
export interface Reader {
  readonly locale?: string | null;
  readonly time_zone?: string | null;
}

interface Options {
  default?: string;
  /** By locale. These are the languages that the app offers. */
  catalogues?: Record<string, Catalogue>;
  /** The features' folders, each with a `<locale>.json` for any of those languages. */
  folders?: readonly URL[];
  stored?: StoredTexts;
}

type Texts = Map<string, Map<string, string>>;

const STORED_TTL_MS = 60_000;

/** The app's languages. A text is looked for in the locale, in those that it narrows, and then in the default. */
export class Languages {
  readonly default: string;
  /** By locale, with the features' texts. */
  readonly catalogues: Readonly<Record<string, Catalogue>>;
  readonly #stored: StoredTexts | undefined;
  #texts: Texts = new Map();
  #offered: readonly string[] = [];
  #loading: { until: number; done: Promise<void> } | undefined;
  readonly #translators = remembering((key) => {
    const [locale = "", timeZone = ""] = key.split(" ");
    const chain = [...lineageOf(locale), ...lineageOf(this.default)];
    return createTranslator(locale, timeZone, (key) => {
      for (const locale of chain) {
        const text = this.#texts.get(locale)?.get(key);
        if (text) return { text, locale };
      }
      return undefined;
    });
  });

  constructor({ default: base = "en", catalogues, folders = [], stored }: Options = {}) {
    const given = Object.entries({ [base]: {}, ...catalogues });
    const [bad] = given.find(([locale]) => tidyLocale(locale) !== locale) ?? [];
    if (bad !== undefined)
      throw new UsageError("BAD_LOCALE", `"${bad}" is not a locale.`, "Write it like es or es-MX.");
    this.default = base;
    this.catalogues = Object.fromEntries(
      folders.length > 0 ? given.map(([locale, own]) => [locale, withFolders(own, locale, folders)]) : given,
    );
    this.#stored = stored;
    this.#index([]);
  }

  /** The locales that have texts, the default first. */
  get offered(): readonly string[] {
    return this.#offered;
  }

  /** The first of these that there are texts for, with its region, which dates and numbers follow. */
  match(...candidates: readonly unknown[]): string | undefined {
    for (const candidate of candidates) {
      const locale = tidyLocale(candidate);
      if (!locale) continue;
      const lineage = lineageOf(locale);
      if (lineage.some((each) => this.#offered.includes(each))) return locale;
      const sibling = this.#offered.find((each) => each.startsWith(`${lineage.at(-1)}-`));
      if (sibling) return sibling;
    }
    return undefined;
  }

  translator({ locale, time_zone }: Reader = {}): Translator {
    return this.#translators(`${this.match(locale) ?? this.default} ${time_zone || "UTC"}`);
  }

  /** Reads the stored texts if they are due. If that fails, those in hand stay. With none stored, there is nothing to wait for. */
  refresh(): Promise<void> | undefined {
    if (!this.#stored) return undefined;
    const { load, clock, log } = this.#stored;
    if (!this.#loading || this.#loading.until <= clock.nowMs()) {
      const done = forAllCallers(() => Promise.try(load)).then(
        (rows) => this.#index(rows),
        (error) => log.warn("The stored translations could not be read", { error }),
      );
      this.#loading = { until: clock.nowMs() + STORED_TTL_MS, done };
    }
    return this.#loading.done;
  }

  #index(rows: Awaited<ReturnType<StoredTexts["load"]>>): void {
    const texts: Texts = new Map();
    const put = (locale: string, key: string, text: string | null): void => {
      if (text) texts.set(locale, (texts.get(locale) ?? new Map()).set(key, text));
    };
    for (const [locale, catalogue] of [...Object.entries(frameworkCatalogues), ...Object.entries(this.catalogues)]) {
      for (const [key, text] of flatten(catalogue)) put(locale, key, text);
    }
    const offered = new Set(Object.keys(this.catalogues));
    for (const { locale, key, text } of rows) {
      const tidy = tidyLocale(locale);
      if (!tidy) continue;
      offered.add(tidy);
      put(tidy, key, text);
    }
    [this.#texts, this.#offered] = [texts, [...offered]];
  }
}
