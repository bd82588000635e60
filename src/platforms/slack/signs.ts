// Shows that Dove is working: Slack's own status on the agent surface, and a reaction everywhere else.
import type { Message } from "../../chat/platform.ts";
import type { SlackApi } from "./api.ts";
import { SlackRefused } from "./client.ts";

const WORKING = "eyes";

/** False if the message is in no agent session, or Slack refuses to make one. */
async function setStatus(api: SlackApi, { place }: Message, status: "processing" | "active"): Promise<boolean> {
  const { workspace, channel, thread } = place;
  if (!thread || !channel.startsWith("D") || !(await api.installation(workspace)).isAgent) return false;
  try {
    await api.call(workspace, (web, token) =>
      web.agents.sessions.setStatus({ token, channel_id: channel, thread_ts: thread, status }),
    );
    return true;
  } catch (error) {
    if (error instanceof SlackRefused) return false;
    throw error;
  }
}

export async function addSign(api: SlackApi, message: Message): Promise<void> {
  if (await setStatus(api, message, "processing")) return;
  const { workspace, channel } = message.place;
  await api.call(workspace, (web, token) =>
    web.reactions.add({ token, channel, timestamp: message.id, name: WORKING }),
  );
}

export async function removeSign(api: SlackApi, message: Message): Promise<void> {
  const { workspace, channel } = message.place;
  try {
    if (await setStatus(api, message, "active")) return;
    await api.call(workspace, (web, token) =>
      web.reactions.remove({ token, channel, timestamp: message.id, name: WORKING }),
    );
  } catch (error) {
    // A refusal means that there is no reaction, or that it can't be removed.
    if (!(error instanceof SlackRefused)) throw error;
  }
}
