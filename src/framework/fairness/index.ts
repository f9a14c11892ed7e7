export { ClientLeft, currentCaller, forAllCallers, isShed, Overloaded, workspaceParty } from "./callers.ts";
export { FairQueue, type QueueTicket } from "./fair-queue.ts";
export { HeavyWork } from "./heavy-work.ts";
export { TimeSlices } from "./time-slices.ts";
