export { ClientLeft, currentCaller, forAllCallers, isShed, Overloaded, workspaceParty } from "./callers.ts";
export { FairQueue, type Ticket } from "./fair-queue.ts";
export { HeavyWork } from "./heavy-work.ts";
export { TimeSlices } from "./time-slices.ts";
