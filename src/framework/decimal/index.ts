export { type Decimal, type DecimalValue, decimal, sum } from "./decimal.ts";
