export { type Decimal, type DecimalValue, decimal } from "./decimal.ts";
