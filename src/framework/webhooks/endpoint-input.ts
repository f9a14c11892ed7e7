import { z } from "zod";
import { singleLine } from "#framework/validation";

/** A new endpoint, from the form or the API. */
export const EndpointInput = z.object({
  url: singleLine(2000),
  events: z
    .array(z.string().max(100))
    .max(1000)
    .optional()
    .describe("Such as invoice.created. With none, it gets every event."),
});
export type EndpointInput = z.output<typeof EndpointInput>;
