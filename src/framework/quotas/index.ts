export { type Allowance, AllowanceOf, amountOf, counts, countsBytes, type Quota, WhoChangesPlans } from "./quota.ts";
export { Quotas, type Usage } from "./quotas.ts";
export { usageTable } from "./usage-table.ts";
