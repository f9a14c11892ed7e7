import { UsageError } from "#framework/errors";
import { itemsOf, replaced, spansOf, withItem } from "../../source/edits.ts";
import { isKeyword, nameOf } from "../names.ts";
import type { Imports, Plan } from "../plan.ts";
import { render, stub } from "../stubs.ts";
import { withBindings, withFeature } from "./bootstrap.ts";
import { BOOTSTRAP, importing, type Wiring } from "./wiring.ts";

/** Where a new property goes in a `feature.ts`. */
const ORDER =
  "name includes models migrations texts permissions links routes jobs listeners schedule commands audited counted quotas published sections".split(
    " ",
  );
const HELPERS: Record<string, string> = { jobs: "handles", listeners: "hears", published: "publishes" };
const IMPORTED_BY_FEATURES =
  /^(texts|handles|hears|phrase|audited|every|defineFeature|withService|titleOf|permissionLabel|recordJobs|recordParts|counts|publishes|resourceOf|row)$/;

const keyOf = (property: string): string => /^["']?(\w*)/.exec(property)?.[1] ?? "";
const spelt = (folder: string) => nameOf(folder.split(/[_-]+/).filter(Boolean).join(" "));

/** The function in `bootstrap.ts` that has the bindings of this folder's feature. */
export const binderOf = (folder: string): string => `bind${spelt(folder).Pascal}`;

/** For an app in feature folders. `name` is a folder of `src/app`, which becomes a feature when it first needs to be. */
export function folderWiring(plan: Plan, name: string): Wiring {
  const folder = `src/app/${name}`;
  const path = `${folder}/feature.ts`;

  function ensureFeature(): void {
    if (plan.exists(path)) return;
    const { camel } = spelt(name);
    const taken =
      isKeyword(camel) || IMPORTED_BY_FEATURES.test(camel) || camel in globalThis || plan.uses(BOOTSTRAP, camel);
    const constant = taken ? `${camel}Feature` : camel;
    plan.create(path, render(stub("feature/feature"), { constant, name }));
    plan.import(BOOTSTRAP, { [constant]: path });
    plan.change(BOOTSTRAP, (code) => withFeature(code, constant));
  }

  /** Adds a property. If it is there already, `items` are added to its list or object. */
  function set(key: string, property: string, imports: Imports, items?: { text: string; brackets: "[]" | "{}" }): void {
    ensureFeature();
    plan.import(path, imports);
    plan.change(path, (code) => {
      const [call] = spansOf(code, /\bdefineFeature\(\s*\{/g);
      if (!call) throw refusal(`${path} has no defineFeature({ ... })`, "Write the feature as one object there.");
      const old = itemsOf(code, call.end - 1).find(({ text }) => keyOf(text) === key);
      const comesLater = (other: string): boolean => !ORDER.slice(0, ORDER.indexOf(key)).includes(keyOf(other));
      if (!old) return withItem(code, call.end - 1, property, comesLater);
      if (old.text === property) return code;
      if (!items) throw refusal(`${path} has ${key} already`, "Choose another name.");
      const [open, close] = items.brackets;
      const value = old.text.replace(/^[^:]*:\s*/, "");
      if (value[0] === open && value.at(-1) === close) return withItem(code, old.end - value.length, items.text);
      return replaced(code, old, `${key}: ${open}...${value}, ${items.text}${close}`);
    });
  }

  return {
    migrationsFolder: `${folder}/migrations`,
    get migrationsList() {
      ensureFeature();
      return path;
    },
    add(kind, code, imports) {
      if (kind === "routes" || kind === "sections") return set(kind, `${kind}: ${code}`, imports);
      const helper = HELPERS[kind];
      const text = helper ? `${helper}(${code})` : code;
      const needed = helper ? { ...imports, [helper]: "#framework/features" } : imports;
      set(kind, `${kind}: [${text}]`, needed, { text, brackets: "[]" });
    },
    addRecords({ routes, service, model, paths }) {
      set("routes", `routes: ${routes}`, importing(paths, routes));
      if (!model) return;
      const imports = { ...importing(paths, model, service), recordJobs: "#framework/features" };
      const text = `...recordJobs(${model}, ${service})`;
      set("jobs", `jobs: [${text}]`, imports, { text, brackets: "[]" });
    },
    permit(permissions, imports) {
      const text = permissions
        .map(({ name, label, from }) => `"${name}": { label: ${label}, from: "${from}" }`)
        .join(",\n");
      set("permissions", `permissions: {\n${text},\n}`, imports, { text, brackets: "{}" });
    },
    bind(code, imports) {
      ensureFeature();
      plan.import(BOOTSTRAP, imports);
      plan.change(BOOTSTRAP, (text) => withBindings(text, binderOf(name), code));
    },
    addTexts(locale) {
      const index = `${folder}/lang/index.ts`;
      if (plan.exists(index)) return;
      const { camel } = spelt(name);
      plan.create(index, render(stub("feature/lang"), { locale, key: camel === "default" ? "defaultFeature" : camel }));
      plan.create(`${folder}/lang/${locale}.json`, "{}\n");
      set("texts", "texts", { texts: index });
    },
  };
}

const refusal = (problem: string, fix: string): Error =>
  new UsageError("BAD_FEATURE", `${problem}, so nothing was written.`, fix);
