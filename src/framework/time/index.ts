export { type Period, type PeriodUnit, periodOf } from "./periods.ts";
export { Temporal, toDate, today, toPlainDate, toZoned } from "./temporal.ts";
