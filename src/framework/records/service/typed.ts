// A feature's code sees its own model's types, and the code that all features share sees plain rows. These are the
// crossings. Each is sound because a service only ever holds rows of its own model, which the ORM has checked.
import type { Fields, Row, Values, ValuesOf } from "#framework/fields/internal";
import type { Model, Query } from "#framework/orm";
import type { RecordOf } from "../api.ts";
import type { Rows } from "./scope.ts";

export type StatusOf<F extends Fields> = "status" extends keyof F ? ValuesOf<F>["status"] : never;

export const asRecord = <M extends Model, F extends Fields>(row: Values): RecordOf<M, F> => row as RecordOf<M, F>;

export const asRow = (record: object): Row => record as Row;

export const asStatus = <F extends Fields>(status: string): StatusOf<F> => status as StatusOf<F>;

export const asNarrowing = <M extends Model>(narrow: (rows: Query<M>) => Query<M>): ((rows: Rows) => Rows) =>
  narrow as unknown as (rows: Rows) => Rows;

export const asQuery = <M extends Model>(rows: Rows): Query<M> => rows as object as Query<M>;
