import { type Fields, type Row, searchOf, specsOf } from "#framework/fields/internal";
import type { Conditions, Model } from "#framework/orm";
import { mayRead } from "../access/rights.ts";
import { onlyVisible } from "../access/visible-rows.ts";
import { targetOf } from "../parts.ts";
import { nameColumns } from "./names.ts";
import { type Rows, type Scope, whereRefers } from "./scope.ts";

const NUMBER = /^#?\d{1,15}$/;

/** Narrows a list to the rows that have every word of `q`: in their text, as their number, or in a reference's name. */
export function searched(scope: Scope, model: Model, fields: Fields, rows: Rows, q: string): Rows {
  const columns: string[] = searchOf(fields);
  const hasText = columns.some((name) => fields[name]?.spec.type !== "sequence");
  const [counted] = specsOf(fields).find(([, { type, numbering }]) => type === "sequence" && !numbering?.format) ?? [];
  const numberColumn = counted ?? (columns.length > 0 ? undefined : "id");
  // A record with no text of its own, such as an order, is found by the names of what it refers to.
  const references = hasText ? [] : namedReferences(scope, model, fields);
  return rows.searchWords(columns, q, {
    phones: columns.filter((name) => fields[name]?.spec.type === "phone"),
    or: (none, word) =>
      references.reduce(
        (any, [name, target]) => any.orWhere((all) => refersToName(scope, model, all, name, target, word)),
        numberColumn && NUMBER.test(word) ? none.where(numberColumn, Number(word.replace("#", ""))) : none,
      ),
  });
}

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
