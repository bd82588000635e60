import type { ChatInterface } from "../../src/chat/command.ts";
import type { Services } from "../../src/services.ts";
import { article } from "./article.ts";
import { ask } from "./ask.ts";
import { autoanswer } from "./autoanswer.ts";
import { browse } from "./browse.ts";
import { budget } from "./budget.ts";
import { digest } from "./digest.ts";
import { forget } from "./forget.ts";
import { help } from "./help.ts";
import { home } from "./home.ts";
import { instructions } from "./instructions.ts";
import { link, unlink } from "./link.ts";
import { menu } from "./menu.ts";
import { sources } from "./sources.ts";
import { stack } from "./stack.ts";
import { stats } from "./stats.ts";
import { status } from "./status.ts";
import { subscribe, unsubscribe } from "./subscribe.ts";
import { architecture, articles, examples, explain, interview, practices, search } from "./topics.ts";
import { updates } from "./updates.ts";

/** Help lists the commands in this order. Discord allows 25. */
export const chat: ChatInterface<Services> = {
  commands: [
    search,
    ask,
    explain,
    architecture,
    examples,
    practices,
    interview,
    updates,
    articles,
    article,
    browse,
    digest,
    help,
    status,
    forget,
    link,
    unlink,
    subscribe,
    unsubscribe,
    sources,
    instructions,
    stack,
    budget,
    autoanswer,
    stats,
  ],
  menu,
  home,
};
