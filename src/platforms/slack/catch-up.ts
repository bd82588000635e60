import { type Incoming, questionId } from "../../chat/incoming.ts";
import { Refused, Unreachable } from "../../chat/platform.ts";
import { DAY, MINUTE, SECOND } from "../../common/time.ts";
import { type Job, type JobHandler, Postponed } from "../../jobs/job.ts";
import type { Core } from "../adapter.ts";
import type { Installation, SlackApi } from "./api.ts";
import type { Channels } from "./channels.ts";
import { incomingOf, type Said } from "./events.ts";
import type { People } from "./people.ts";

/** A period in which no process received Slack's events. */
export interface Gap {
  workspace: string;
  since: number;
  until: number;
}

/** One history call that is still to be made. */
interface HistoryCall {
  channel: string;
  thread?: string;
  /** Where the page before ended. Slack's own cursors expire, and the next call may be hours away. */
  from?: string;
  pagesRead?: number;
}

interface CatchUpProgress {
  unread: HistoryCall[];
  /** How many calls in a row have failed. */
  failures: number;
}

type CatchUpJob = Job<Gap, CatchUpProgress>;
type PastMessage = Omit<Said, "channel"> & { latest_reply?: string; reply_users?: string[] };

/** How long after an event Slack tries for the last time. */
export const LAST_RETRY: number = 6 * MINUTE;
const FARTHEST_BACK = DAY;
const MOST_PAGES = 10;
const FAILURES_IN_A_ROW = 3;

const timeOf = (ts = "0"): number => Math.round(Number(ts) * SECOND);

/**
 * Reads what was asked in one workspace during a gap. It is a stored job that saves its progress after each call, so
 * it goes on after a restart, and waits as long as Slack says between two calls.
 */
export class SlackCatchUp implements JobHandler<Gap, CatchUpProgress> {
  readonly tries = 3;
  readonly patience: number = DAY;

  constructor(
    private readonly core: Pick<Core, "inbox">,
    private readonly api: SlackApi,
    private readonly channels: Channels,
    private readonly people: People,
    private readonly isStopping: () => boolean,
  ) {}

  async run(job: CatchUpJob): Promise<undefined> {
    const { progress, payload, log } = job;
    const { workspace } = payload;
    try {
      progress.unread ??= (await this.channels.likeliestFirst(workspace)).map((channel) => ({ channel }));
    } catch (err) {
      if (!(err instanceof Refused)) throw err;
      return void log.warn({ err, workspace }, "questions that were missed on Slack can't be read");
    }
    const { unread } = progress;
    for (let [reading] = unread; reading; [reading] = unread) {
      if (this.isStopping()) throw new Postponed("Dove is stopping", 0);
      const next = await this.read(job, reading).catch((error) => this.afterFailure(job, unread, error));
      // The rest of a channel comes before the other channels, which are less likely to hold a question.
      unread.splice(0, 1, ...next);
      progress.failures = 0;
      await job.save();
    }
    log.info({ workspace }, "caught up with Slack");
    return undefined;
  }

  async giveUp({ payload: { workspace }, progress, log }: CatchUpJob): Promise<void> {
    log.error({ workspace, unread: progress.unread?.length }, "some questions from the time away stay unread");
  }

  /** Skips a channel that is closed to Dove, and moves one that keeps failing behind the others. */
  private afterFailure({ progress, log }: CatchUpJob, unread: HistoryCall[], err: unknown): HistoryCall[] {
    if (err instanceof Refused) {
      log.info({ err, channel: unread[0]?.channel }, "a channel's missed messages can't be read");
      return [];
    }
    if (err instanceof Unreachable && !err.wait) {
      progress.failures = (progress.failures ?? 0) + 1;
      if (progress.failures % FAILURES_IN_A_ROW === 0) unread.push(...unread.splice(0, 1));
    }
    throw err;
  }

  /** Gives one page's questions to the inbox, and returns the calls for its threads and for the next page. */
  private async read({ payload: gap, log }: CatchUpJob, reading: HistoryCall): Promise<HistoryCall[]> {
    const { channel, thread, from, pagesRead = 0 } = reading;
    const installation = await this.api.installation(gap.workspace);
    // An event from before the gap may have had its last retry in it. The inbox drops what it has already received.
    const start = Math.max(gap.since - LAST_RETRY, gap.until - FARTHEST_BACK, installation.installedAt ?? 0);
    const page = await this.api.call(gap.workspace, (web, token) =>
      thread
        ? web.conversations.replies({
            token,
            channel,
            ts: thread,
            oldest: from ?? (start / SECOND).toFixed(6),
            limit: 200,
          })
        : // With no `oldest`, the page also shows older messages whose threads have new replies.
          web.conversations.history({ token, channel, latest: from, limit: 200 }),
    );
    const oldestFirst = ((page.messages ?? []) as PastMessage[]).toSorted((a, b) => Number(a.ts) - Number(b.ts));
    for (const message of oldestFirst) {
      // A thread's first message is on each of its pages, and was seen in the channel.
      if (timeOf(message.ts) < start || message.ts === thread) continue;
      const incoming = await missed({ ...message, channel }, oldestFirst, installation, gap, this.people);
      if (incoming) await this.core.inbox.receive(incoming);
    }
    const threads = thread ? [] : oldestFirst.filter(({ latest_reply }) => timeOf(latest_reply) >= start);
    const next: HistoryCall[] = threads.map(({ ts }) => ({ channel, thread: ts }));
    const edge = oldestFirst.at(thread ? -1 : 0)?.ts;
    if (!page.has_more || timeOf(edge) < start) return next;
    if (pagesRead + 1 < MOST_PAGES) return [...next, { ...reading, from: edge, pagesRead: pagesRead + 1 }];
    log.warn({ workspace: gap.workspace, channel }, "a channel was too busy to read all that was missed");
    return next;
  }
}

async function missed(
  message: PastMessage & { channel: string },
  page: PastMessage[],
  installation: Installation,
  { since, until }: Gap,
  people: People,
): Promise<Incoming | undefined> {
  const sentAt = timeOf(message.ts);
  const isInGap = sentAt > since && sentAt <= until;
  // History shows only the edited text. If Dove missed the first version, that is the question.
  if (message.edited && !isInGap) return undefined;
  // History does not say whether a channel is shared with another company, so every asker is checked.
  const incoming = await incomingOf(message, installation, true, people);
  // A message with no mention that Dove received and ignored is not judged again.
  if (!incoming || sentAt > until || (!isInGap && incoming.addressed !== "dove")) return undefined;
  // A store that was restored from a backup does not know every answer, but an answer's buttons name its question.
  const id = questionId(incoming.place, incoming.id);
  const isAnswer = ({ user, blocks }: PastMessage) =>
    user === installation.botUser && JSON.stringify(blocks ?? []).includes(id);
  const isAnswered = message.reply_users?.includes(installation.botUser) || page.some(isAnswer);
  return isAnswered ? undefined : { ...incoming, sentAt };
}
