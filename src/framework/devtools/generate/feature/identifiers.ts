import { UsageError } from "#framework/errors";
import { isInUse } from "../models/make-model.ts";
import { isKeyword, type Name } from "../names.ts";
import type { Plan } from "../plan.ts";

/** What a feature's code calls things. Each is the plain name, unless the language or the stubs have that in use. */
export function identifiersFor(plan: Plan, one: Name, stubs: string): Record<"Model" | "One" | "camel", string> {
  const code = stubs.replace(/\/\/.*|\/\*.*?\*\/|"[^"\n]*"|<\/?[a-z]\w*[ >]/g, " ").replace(/\{\{[#^/]\w+\}\}/g, " ");
  const fixed = new Set(
    `${code.replace(/\w*\{\{\w+\}\}\w*/g, " ")} Model TenantRequest UserRequest MemberRequest ApiRequest workspaceLayout accountLayout visitorLayout titleOf permissionLabel audited texts counts publishes recordJobs recordParts`.match(
      /\w+/g,
    ),
  );
  const isFree = (word: string): boolean => !fixed.has(word) && !isKeyword(word) && !isInUse(plan, word);
  const derived = ({ One, camel }: { One: string; camel: string }): string[] =>
    (code.match(/\w+\{\{One\}\}|\{\{(One|camel)\}\}\w+/g) ?? []).map((each) =>
      each.replace("{{One}}", One).replace("{{camel}}", camel),
    );
  const stem = ["", "Record"]
    .map((end) => ({ One: one.Pascal + end, camel: one.camel + end }))
    .find((each) => [...new Set(derived(each))].every(isFree));
  const Model = [one.Pascal, `${one.Pascal}Record`].find(isFree);
  if (!stem || !Model)
    throw new UsageError(
      "NAME_TAKEN",
      `bootstrap.ts has the names that "${one.words}" needs, so nothing was written.`,
      "Choose another name.",
    );
  return { ...stem, Model };
}
