import { type APIMessage, Routes } from "discord.js";
import { DownloadRefused, downloadAttachment, type HostRule } from "../../attachments/download.ts";
import type { FileReference } from "../../chat/platform.ts";
import type { DiscordApi } from "./api.ts";

const FILE_HOSTS = ["https://cdn.discordapp.com", "https://media.discordapp.net"];
const EXPIRED = [403, 404, 410];

/** A file's URL is signed, so the bot's token is sent to no host. */
export function discordHosts(apiUrl: string): HostRule {
  return ({ origin }) => (FILE_HOSTS.includes(origin) || origin === new URL(apiUrl).origin ? {} : undefined);
}

/** A file's URL expires after about a day. Fetching its message again gives a new one. */
async function renewedUrl(api: DiscordApi, { id, message = "" }: FileReference): Promise<string | undefined> {
  const [channel = "", messageId = ""] = message.split("/");
  const raw = await api.call<APIMessage>((rest) => rest.get(Routes.channelMessage(channel, messageId)));
  const holders = [raw, ...(raw.message_snapshots ?? []).map((snapshot) => snapshot.message)];
  return holders.flatMap(({ attachments = [] }) => attachments).find((each) => each.id === id)?.url;
}

export async function downloadFile(api: DiscordApi, file: FileReference): Promise<Uint8Array> {
  const hosts = discordHosts(api.url);
  try {
    return (await downloadAttachment(file.url ?? "", hosts)).bytes;
  } catch (error) {
    if (!(error instanceof DownloadRefused && EXPIRED.includes(error.status))) throw error;
    const url = await renewedUrl(api, file).catch(() => undefined);
    if (!url) throw new DownloadRefused(404);
    return (await downloadAttachment(url, hosts)).bytes;
  }
}
