import { type Fields, type Row, searchOf, specsOf } from "#framework/fields/internal";
import { type Conditions, type Model, wordsOf } from "#framework/orm";
import { mayRead } from "../access/rights.ts";
import { onlyVisible } from "../access/visible-rows.ts";
import { targetOf } from "../parts.ts";
import { nameColumns } from "./names.ts";
import { type Rows, rowsOf, type Scope, whereRefers, withDeleted } from "./scope.ts";

const NUMBER = /^#?\d{1,15}$/;

/** Narrows a list to the rows that have every word of `q`: in their text, as their number, or in a reference's name. */
export function searched(scope: Scope, model: Model, fields: Fields, rows: Rows, q: string): Rows {
  const columns: string[] = searchOf(fields);
  const hasText = columns.some((name) => fields[name]?.spec.type !== "sequence");
  const [counted] = specsOf(fields).find(([, { type, numbering }]) => type === "sequence" && !numbering?.format) ?? [];
  const numberColumn = counted ?? (columns.length > 0 ? undefined : "id");
  // A record with no text of its own, such as an order, is found by the names of what it refers to.
  const references = hasText ? [] : namedReferences(scope, model, fields);
  const phones = columns.filter((name) => fields[name]?.spec.type === "phone");
  const found = rows.searchWords(columns, q, {
    phones,
    or: (none, word) =>
      references.reduce(
        (any, [name, target]) => any.orWhere((all) => refersToName(scope, model, all, name, target, word)),
        numberColumn && NUMBER.test(word) ? none.where(numberColumn, numberIn(word)) : none,
      ),
  });
  // No one index serves a word that may match in several ways, so each way is asked by itself.
  const [word] = wordsOf(q)
    .filter((each) => references.length > 0 || (numberColumn && NUMBER.test(each)))
    .sort((one, other) => other.length - one.length);
  // Users are every workspace's, so looking through their names could take longer than reading the list.
  if (word === undefined || references.some(([, target]) => !target.tenant)) return found;
  const all = (of: Model): Rows => withDeleted(rowsOf(scope, of), of);
  return found.ledBy(async (most) => {
    const idsIn = (some: Rows): Promise<number[]> => some.limit(most + 1).pluck("id");
    const ids = columns.length > 0 ? await idsIn(all(model).searchWords(columns, word, { phones })) : [];
    if (numberColumn && NUMBER.test(word)) ids.push(...(await idsIn(all(model).where(numberColumn, numberIn(word)))));
    for (const [name, target] of references) {
      const named = ids.length > most ? [] : await idsIn(all(target).searchWords(nameColumns(target), word));
      if (named.length > most) return undefined;
      if (named.length > 0) ids.push(...(await idsIn(all(model).whereIn(name, named))));
    }
    return ids.length > most ? undefined : ids;
  });
}

const numberIn = (word: string): number => Number(word.replace("#", ""));

/** The references and members whose names the actor may read. */
function namedReferences(scope: Scope, model: Model, fields: Fields): [column: string, target: Model][] {
  return specsOf(fields).flatMap(([name, spec]): [string, Model][] => {
    const target = /^(reference|member)$/.test(spec.type) ? targetOf(model, spec) : undefined;
    return target && target !== model && nameColumns(target).length > 0 && mayRead(scope.actor, target)
      ? [[name, target]]
      : [];
  });
}

const refersToName = (
  scope: Scope,
  model: Model,
  rows: Conditions<Row>,
  key: string,
  target: Model,
  word: string,
): Conditions<Row> =>
  whereRefers(rows, model, { key, model: target }, (others) =>
    onlyVisible(scope, target, others.searchWords(nameColumns(target), word)),
  );
