import { setTimeout as sleep } from "node:timers/promises";
import type { App, BlockButtonAction, BlockFeedbackButtonsAction, MessageShortcut, RespondFn } from "@slack/bolt";
import type { ModalView } from "@slack/web-api";
import { LRUCache } from "lru-cache";
import type { Caller, CommandOutcome } from "../../chat/command.ts";
import { fieldId } from "../../chat/command.ts";
import { actionOf } from "../../chat/reply.ts";
import { ANSWER_WINDOW } from "../../chat/router.ts";
import { readTyped } from "../../chat/typed.ts";
import { DAY, SECOND, within } from "../../common/time.ts";
import { type Core, runUntilStored } from "../adapter.ts";
import type { SlackApi } from "./api.ts";
import { formView, noticeView, privateBlocks, privateContent } from "./blocks.ts";
import { callerOf, type Use } from "./callers.ts";
import { chatMessageOf, type SlackMessage } from "./contents.ts";
import { typedText } from "./dialects.ts";
import { SUGGESTED_PROMPTS } from "./manifest.ts";
import type { People } from "./people.ts";

// All of a message's blocks together hold about 13,000 characters, and a response_url works five times.
const PARTS_IN_A_MESSAGE = 4;
const MOST_MESSAGES = 5;
const FROM_HOME = "home";
const WAITING = noticeView([{ text: "One moment…" }]);

/** Slack does not say where a form was opened, so the form carries that. */
const originOf = ({ place }: Caller): string => (place.channel ? `${place.channel} ${place.thread ?? ""}` : FROM_HOME);

function openedIn(origin: string): Pick<Use, "channel" | "thread"> {
  const [id, thread] = origin.split(" ");
  return id && id !== FROM_HOME ? { channel: { id }, thread: thread || undefined } : {};
}

/** Slash commands, a message's menu, buttons, forms and the App Home. */
export class SlackInteractions {
  private readonly prompted = new LRUCache<string, true>({ max: 10_000, ttl: DAY });

  constructor(
    private readonly core: Core,
    private readonly api: SlackApi,
    private readonly people: People,
  ) {}

  listen(app: App): void {
    const { router } = this.core;

    // Any name, so that an operator can rename the command in the manifest.
    app.command(/./, async ({ command: used, ack, respond, context }) => {
      const [user, channel] = [
        { id: used.user_id, name: used.user_name },
        { id: used.channel_id, name: used.channel_name },
      ];
      const caller = this.caller({ id: used.trigger_id, workspace: context.installation.workspace, user, channel });
      const invocation = readTyped(typedText(used.text ?? ""), router.commands);
      const command = router.find(invocation.name);
      if (command?.runsFirst) {
        const { outcome } = await runUntilStored((onStored) => router.run(invocation, { ...caller, onStored }));
        await ack();
        return showPrivately(await outcome, caller, respond);
      }
      await ack();
      const outcome = router.run(invocation, caller);
      if (command?.opensForm) await this.showInModal(outcome, caller, respond);
      else await showPrivately(await outcome, caller, respond);
    });

    app.shortcut<MessageShortcut>(
      { type: "message_action", callback_id: /./ },
      async ({ shortcut, ack, respond, context }) => {
        const { workspace, botUser } = context.installation;
        const { trigger_id: id, user, channel, callback_id: name } = shortcut;
        const message = shortcut.message as SlackMessage;
        const thread = message.thread_ts === message.ts ? undefined : message.thread_ts;
        const caller = this.caller({ id, workspace, user, channel, thread });
        const pick = () => router.pick(name, chatMessageOf(message, botUser), caller);
        if (router.menu.find((each) => each.name === name)?.submit) {
          await ack();
          return this.showInModal(pick(), caller, respond);
        }
        const { outcome } = await runUntilStored(pick);
        await ack();
        await showPrivately(await outcome, caller, respond);
      },
    );

    app.action<BlockButtonAction | BlockFeedbackButtonsAction>(/./, async ({ action, body, ack, respond, context }) => {
      await ack();
      const { user, channel, trigger_id: id } = body;
      const thread = body.container?.thread_ts;
      const caller = this.caller({ id, workspace: context.installation.workspace, user, channel, thread });
      const outcome = router.press(
        actionOf(action.type === "feedback_buttons" ? action.value : action.action_id),
        caller,
      );
      if (body.response_url) return showPrivately(await outcome, caller, respond);
      await this.showInModal(outcome, caller);
      await this.publishHome(caller);
    });

    app.view(/./, async ({ view, body, ack, context }) => {
      const { workspace } = context.installation;
      const caller = this.caller({ id: view.id, workspace, user: body.user, ...openedIn(view.private_metadata) });
      const typed = view.blocks.map((_, index) => view.state.values[fieldId(index)]?.[fieldId(index)]?.value ?? "");
      const result = router
        .submit(actionOf(view.callback_id), typed, caller)
        .then((outcome) => viewOf(outcome, view.private_metadata));
      const inTime = await within(ANSWER_WINDOW, result);
      await ack({ response_action: "update", view: inTime ?? WAITING });
      if (!inTime) {
        // If the update reached Slack before the acknowledgement, the acknowledgement would overwrite it.
        const [late] = await Promise.all([result, sleep(SECOND / 2)]);
        await this.api.call(workspace, (web, token) => web.views.update({ token, view_id: view.id, view: late }));
      }
      if (view.private_metadata === FROM_HOME) await this.publishHome(caller);
    });

    app.event("app_home_opened", async ({ event, context }) => {
      const { workspace, isAgent } = context.installation;
      if (event.tab === "messages" && isAgent) void this.suggestPrompts(workspace, event.channel);
      if (event.tab !== "home") return;
      const caller = this.caller({
        id: event.event_ts,
        workspace,
        user: { id: event.user },
      });
      // Not awaited: the event is acknowledged when this listener returns.
      this.publishHome(caller).catch((err) => this.core.log.warn({ err }, "the App Home was not drawn"));
    });
  }

  /** The manifest has these prompts too, but an app that was made an agent in its settings gets them only from here. */
  private async suggestPrompts(workspace: string, channel_id: string): Promise<void> {
    if (this.prompted.has(`${workspace} ${channel_id}`)) return;
    this.prompted.set(`${workspace} ${channel_id}`, true);
    await this.api
      .call(workspace, (web, token) =>
        web.assistant.threads.setSuggestedPrompts({ token, channel_id, prompts: SUGGESTED_PROMPTS }),
      )
      .catch((err) => this.core.log.debug({ err }, "no prompts were suggested"));
  }

  private caller(use: Use): Caller {
    return callerOf(use, this.api, this.people);
  }

  /** A trigger lasts 3 seconds, so if the outcome is slow, a modal is opened first and filled later. */
  private async showInModal(outcome: Promise<CommandOutcome>, caller: Caller, respond?: RespondFn): Promise<void> {
    const { workspace } = caller.place;
    const origin = originOf(caller);
    const quick = await within(ANSWER_WINDOW / 2, outcome);
    if (quick && "parts" in quick && respond) return showPrivately(quick, caller, respond);
    const first = quick ? viewOf(quick, origin) : WAITING;
    const opened = await this.api.call(workspace, (web, token) =>
      web.views.open({ token, trigger_id: caller.id, view: first }),
    );
    if (quick) return;
    const view = viewOf(await outcome, origin);
    await this.api.call(workspace, (web, token) => web.views.update({ token, view_id: opened.view?.id ?? "", view }));
  }

  private async publishHome(caller: Caller): Promise<void> {
    const view = { type: "home" as const, blocks: privateBlocks(await this.core.router.home(caller)) };
    await this.api.call(caller.place.workspace, (web, token) =>
      web.views.publish({ token, user_id: caller.person, view }),
    );
  }
}

function viewOf(outcome: CommandOutcome, origin: string): ModalView {
  return "form" in outcome ? formView(outcome.command, outcome.form, origin) : noticeView(outcome.parts);
}

async function showPrivately(outcome: CommandOutcome, { place }: Caller, respond: RespondFn): Promise<void> {
  if (!("parts" in outcome)) return;
  const parts = outcome.parts.slice(0, PARTS_IN_A_MESSAGE * MOST_MESSAGES);
  for (let start = 0; start < parts.length; start += PARTS_IN_A_MESSAGE) {
    await respond({
      ...privateContent(parts.slice(start, start + PARTS_IN_A_MESSAGE)),
      response_type: "ephemeral",
      replace_original: Boolean(outcome.replacesPressed) && start === 0,
      thread_ts: place.thread,
      unfurl_links: false,
      unfurl_media: false,
    });
  }
}
