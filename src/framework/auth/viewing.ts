import { z } from "zod";
import type { UserRow } from "#framework/accounts";
import { AppError } from "#framework/errors";
import type { Session } from "#framework/session";

const KEY = "viewing";

const Stored = z.object({
  tenantId: z.int(),
  userId: z.int(),
  untilMs: z.number(),
  endUrl: z.string(),
  stamp: z.string(),
});

/** Someone who looks at a workspace as one of its members sees it. `request.user` is then that member. */
export interface Viewing {
  viewer: UserRow;
  until: Date;
  /** Where a form is posted to end it. */
  endUrl: string;
}

/**
 * Lets this session read one workspace's pages as a member of it, and change nothing. It checks nobody's right to. The
 * view also ends when the viewer's stamp is renewed, so `workspaces.restamp` takes it away.
 */
export function startViewing(
  { session, user }: { session: Session; user: UserRow },
  { until, ...view }: { tenantId: number; userId: number } & Omit<Viewing, "viewer">,
): void {
  session.set(KEY, { ...view, untilMs: until.getTime(), stamp: user.access_stamp });
}

export const stopViewing = ({ session }: { session: Session }): void => session.delete(KEY);

export function storedView(
  session: Session,
  viewer: UserRow,
  tenantId: number,
): { userId: number; until: Date; endUrl: string } | undefined {
  const view = viewOfTenant(session, tenantId);
  return view?.stamp === viewer.access_stamp ? { ...view, until: new Date(view.untilMs) } : undefined;
}

/** For a session that had a view of this tenant and is now turned away: the 404, with the reason. */
export function endOfView(session: Session, viewer: UserRow, tenantId: number): AppError | undefined {
  const view = viewOfTenant(session, tenantId);
  const text =
    view?.stamp === viewer.access_stamp
      ? "Your read-only view has ended: its time is up, or the member has left."
      : "Your read-only view has ended, since your own access has changed.";
  return view && new AppError(404, "VIEW_ENDED", text);
}

function viewOfTenant(session: Session, tenantId: number): z.output<typeof Stored> | undefined {
  const stored = session.get(KEY);
  const view = stored ? Stored.safeParse(stored).data : undefined;
  return view?.tenantId === tenantId ? view : undefined;
}

/** For a GET route that does more than show a page, such as an export. */
export function refuseIfViewing(request: object): void {
  if (Object(request).viewing) throw new AppError(403, "READ_ONLY_VIEW", "This view is read-only.");
}
