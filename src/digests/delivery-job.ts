// A digest's job as it is stored. Jobs that the first release left waiting have this shape too.
import type { Sending } from "../chat/outbox.ts";
import type { Job } from "../jobs/job.ts";
import type { ChannelId } from "../store/channels.ts";
import type { Plan } from "./plans.ts";

export interface Delivery extends ChannelId {
  dueAt: number;
  /** Until then an admin is waiting for the reply of `/dove subscribe`, and needs no direct message. */
  watchedUntil?: number;
}

export interface DeliveryProgress extends Sending {
  plan: Plan;
}

export type DeliveryJob = Job<Delivery, DeliveryProgress>;

/** The outbox's name for the message that the channel sees. */
export const LEAD = "lead";

/** How a delivery went. Any other outcome is the reason why it could not be made. */
export const OUTCOMES = { posted: "posted", nothingNew: "nothing new", gap: "gap" };
