import { didYouMean, UsageError } from "#framework/errors";
import { patternOf, type Segment } from "./pattern.ts";

type UrlValue = string | number | boolean;

/** Values for a route's parameters. The rest go to the query, where `undefined`, `null` and `""` are left out. */
export type UrlValues = Readonly<Record<string, UrlValue | readonly UrlValue[] | null | undefined>>;

type Named = { readonly pattern: string; readonly segments: readonly Segment[]; readonly feature?: string };

const encode = (text: string): string => (/^[\w.-]*$/.test(text) ? text : encodeURIComponent(text.toWellFormed()));

/** The paths of named routes. */
export class Urls {
  /** Fixed segments are kept encoded, with their slash. */
  readonly #routes = new Map<string, Named>();

  add(name: string, route: Named): void {
    const other = this.#routes.get(name);
    if (other) {
      const problem = `Both ${patternOf(other)} and ${patternOf(route)} are named "${name}".`;
      throw new UsageError("ROUTE_CONFLICT", problem, "Rename one of them.");
    }
    const segments = route.segments.map((segment) => (typeof segment === "string" ? `/${encode(segment)}` : segment));
    this.#routes.set(name, { pattern: route.pattern, segments, feature: route.feature });
  }

  has(name: string): boolean {
    return this.#routes.has(name);
  }

  path(name: string, values: UrlValues = {}): string {
    const route = this.#routes.get(name);
    if (!route) {
      const fix = `${didYouMean(name, this.#routes.keys())}Routes get their names in the feature's routes.ts.`;
      throw new UsageError("UNKNOWN_ROUTE", `No route is named "${name}".`, fix);
    }
    let path = "";
    const used: string[] = [];
    for (const segment of route.segments) {
      if (typeof segment === "string") {
        path += segment;
        continue;
      }
      const value = values[segment.name] ?? "";
      if (segment.constraint === "int" && Number.isSafeInteger(value) && Number(value) >= 0) {
        path += `/${value}`;
        used.push(segment.name);
        continue;
      }
      const text = String(value);
      if (text === "" && segment.optional) break;
      const parts = segment.constraint === "*" ? text.split("/") : [text];
      // A browser resolves "." and ".." away, which would make this a link to another page.
      if (segment.read(text) === undefined || parts.some((part) => part === "" || part === "." || part === "..")) {
        const problem = `The URL of "${name}" needs a value for {${segment.name}} that fits ${route.pattern}.`;
        throw new UsageError("BAD_URL_VALUE", problem, `Pass it as url("${name}", { ${segment.name}: ... }).`);
      }
      for (const part of parts) path += `/${encode(part)}`;
      used.push(segment.name);
    }
    let query = "";
    for (const key in values) {
      if (used.includes(key)) continue;
      const given = values[key] ?? "";
      for (const value of Array.isArray(given) ? given : [given]) {
        if (value !== "") query += `${query ? "&" : "?"}${encode(key)}=${encode(String(value))}`;
      }
    }
    return (path || "/") + query;
  }
}
