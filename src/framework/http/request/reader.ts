import type { IncomingHttpHeaders } from "node:http";
import { acceptedLocales, type Languages, type Reader, type Translator } from "#framework/i18n";

/** The parts of a request that can name a locale. Middleware adds `user`, `tenant` and `session`. */
interface Sources {
  readonly params: object;
  readonly search: string;
  readonly headers: IncomingHttpHeaders;
  readonly user?: Reader;
  readonly tenant?: { readonly standing?: { readonly timeZone?: string } | null };
  readonly session?: { get(key: string): unknown };
  cookie(name: string): string | undefined;
}

/** The locale is the first that is offered of: `{locale}` or `?lang=`, the user's, the session's, the cookie's, the browser's. */
export function translatorFor(request: Sources, languages: Languages): Translator {
  const { params, search, user, tenant, session, headers } = request;
  const locale =
    languages.match(
      Object(params).locale,
      /[?&]lang=([\w-]+)/.exec(search)?.[1],
      user?.locale,
      session?.get("locale"),
    ) ?? languages.match(request.cookie("locale"), ...acceptedLocales(headers["accept-language"]));
  return languages.translator({ locale, time_zone: user?.time_zone ?? tenant?.standing?.timeZone });
}
