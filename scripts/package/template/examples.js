const PLANS = "src/app/billing/plans.ts";
const PRO_PLAN = /^ {2}pro: \{\n.*?^ {2}\},\n/ms;

/**
 * The template without the example prices that an app's version of it never had. They would appear on its public pricing
 * page, as if its owner had chosen them.
 */
export function withoutNewExamples(base, fresh) {
  const [old, current] = [base.get(PLANS), fresh.get(PLANS)];
  if (!old || !current || /^ +amounts: /m.test(old)) return fresh;
  const [plan] = old.match(/^ {2}pro: .*\n/m) ?? [];
  return plan
    ? new Map(fresh).set(
        PLANS,
        current.replace(PRO_PLAN, () => plan),
      )
    : fresh;
}
