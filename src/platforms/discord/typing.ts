import { Routes } from "discord.js";
import { SECOND } from "../../common/time.ts";
import type { Log } from "../../log.ts";
import type { DiscordApi } from "./api.ts";

/** The typing indicator lasts ten seconds. */
const TYPING_AGAIN = 8 * SECOND;

/** Shows "Dove is typing" in channels. Near the rate limit it is left out. */
export class Typing {
  private readonly timers = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly api: DiscordApi,
    private readonly log: Log,
  ) {}

  /** It never throws. */
  async showOnce(channel: string): Promise<void> {
    if (this.api.traffic.isBusy) return;
    await this.api
      .call((rest) => rest.post(Routes.channelTyping(channel)))
      .catch((err) => this.log.debug({ err }, "typing was not shown"));
  }

  start(channel: string): void {
    this.stop(channel);
    this.timers.set(channel, setInterval(() => this.showOnce(channel), TYPING_AGAIN).unref());
    void this.showOnce(channel);
  }

  stop(channel = ""): void {
    clearInterval(this.timers.get(channel));
    this.timers.delete(channel);
  }
}
