// The condition as the ORM writes it. Quoted text is matched too, so that it is passed over.
const TENANT_CONDITION = /'[^']*'|(?<= (?:where|on) )("\w+"\."tenant_id" = \?)(?=\)|$| (?:and|group|order|limit) )/g;

/**
 * Tells the planner that a tenant has many rows. With no statistics it expects ten, and would read all of a tenant's
 * rows rather than look twenty up by their keys.
 */
export const withTenantHint = (text: string): string =>
  text.replace(TENANT_CONDITION, (found, condition) => (condition ? `likelihood(${condition}, 0.05)` : found));
