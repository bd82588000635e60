import type { MenuEntry } from "../../src/chat/command.ts";
import type { Services } from "../../src/services.ts";
import { askDove } from "./ask.ts";
import { saveAnswer } from "./save-answer.ts";

/** The entries of a message's menu. Slack's manifest and Discord's registration come from this list. */
export const menu: MenuEntry<Services>[] = [askDove, saveAnswer];
