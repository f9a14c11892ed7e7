import { z } from "zod";
import { singleLine } from "#framework/validation";

export const VIEW_MINUTES = 30;

export const ViewInput = z.object({ user_id: z.int(), purpose: singleLine(95) });
export type ViewInput = z.output<typeof ViewInput>;
