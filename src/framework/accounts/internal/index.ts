// For the tables of `records`, which can't import this module's own index, since that lists them. Not for apps.

export { Tenant, User } from "../models.ts";
