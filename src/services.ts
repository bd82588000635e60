import type { Command } from "./chat/command.ts";
import type { Inbox } from "./chat/inbox.ts";
import type { Meanings } from "./chat/meanings.ts";
import type { Platform } from "./chat/platform.ts";
import type { Posts } from "./chat/posts.ts";
import type { Digests } from "./digests/digests.ts";
import type { Log } from "./log.ts";
import type { SourceDirectory } from "./sources/directory.ts";
import type { Store } from "./store/store.ts";
import type { Budgets } from "./workspaces/budgets.ts";
import type { LinkedKeys } from "./workspaces/keys.ts";

/** Everything that commands may use. It does not include the settings or the stored secrets. */
export interface Services
  extends Pick<Store, "channels" | "conversations" | "savedAnswers" | "subscriptions" | "usage"> {
  log: Log;
  directory: SourceDirectory;
  keys: Pick<LinkedKeys, "remove">;
  erase: Pick<Store["erase"], "person">;
  budgets: Budgets;
  /** Unset where no model writes search terms. */
  meanings: Meanings | undefined;
  inbox: Inbox;
  posts: Posts;
  /** For reading messages, and not for posting. */
  platforms: { of(workspace: string): Pick<Platform, "linkTo" | "readThread" | "readMessage"> };
  digests: Digests;
  commands: Command[];
}

/** The few services that one command uses, as in `Command<Uses<"budgets">>`. */
export type Uses<Names extends keyof Services> = Pick<Services, Names>;
