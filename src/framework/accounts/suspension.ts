import { AppError, NotFoundError } from "#framework/errors";
import type { Standing } from "./models.ts";

/** @internal */
export function refuseIfSuspended(standing: Standing | null | undefined): void {
  if (standing?.isDeleted) throw new NotFoundError();
  if (!standing?.suspension) return;
  const { reason } = standing.suspension;
  const text = reason ? "This workspace is suspended: :reason" : "This workspace is suspended.";
  throw new AppError(403, "WORKSPACE_SUSPENDED", text, { values: { reason }, details: { reason } });
}

/** The same without the reason, which is for the workspace's members. @internal */
export function refuseOutsiderIfSuspended(standing: Standing | null | undefined): void {
  refuseIfSuspended(standing?.suspension && { ...standing, suspension: { reason: "" } });
}
