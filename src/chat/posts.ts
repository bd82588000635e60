import { HOUR } from "../common/time.ts";
import type { Job, JobHandler } from "../jobs/job.ts";
import type { JobQueue } from "../jobs/queue.ts";
import { platformOf } from "../workspaces/ids.ts";
import { Outbox, type Sending } from "./outbox.ts";
import { type Message, type Place, Refused, Unconfirmed } from "./platform.ts";
import type { Platforms } from "./platforms.ts";
import { partsOf, type Reply } from "./reply.ts";

export interface Post {
  /** With no channel, it is a direct message to the person. */
  to: Place | { workspace: string; person: string };
  reply: Reply;
  /** The person whose text is in the reply. */
  author?: string;
}

/** A working sign that could not be removed when its answer ended. */
interface StaleSign {
  signOn: Message;
}

export const POSTED = "posted";

/** Messages that are neither an answer nor a digest: a shared result, a welcome, a notice to an admin. */
export class Posts implements JobHandler<Post | StaleSign, Sending> {
  readonly tries = 3;
  readonly patience: number = 6 * HOUR;

  constructor(
    private readonly queue: JobQueue,
    private readonly platforms: Platforms,
  ) {}

  /** Queues a post, once for each id. The job's outcome is `POSTED`, or the reason why the platform refused. */
  add(id: string, post: Post): Promise<boolean> {
    const { workspace } = post.to;
    const platform = platformOf(workspace);
    return this.queue.add({ id, kind: "post", platform, workspace, lane: id, person: post.author, payload: post });
  }

  /** Removes the working sign from a message as soon as the platform allows. */
  removeSign(id: string, signOn: Message): Promise<boolean> {
    const { workspace } = signOn.place;
    const platform = platformOf(workspace);
    return this.queue.add({ id, kind: "post", platform, workspace, lane: id, payload: { signOn } });
  }

  outcome(id: string, ms: number): Promise<string | undefined> {
    return this.queue.outcome(id, ms);
  }

  async run(job: Job<Post | StaleSign, Sending>): Promise<string | undefined> {
    const { payload } = job;
    if ("signOn" in payload) {
      await this.platforms.of(payload.signOn.place.workspace).removeSign?.(payload.signOn);
      return undefined;
    }
    const { to, reply } = payload;
    const platform = this.platforms.of(to.workspace);
    const outbox = new Outbox(job, platform);
    try {
      const place = "channel" in to ? to : await platform.directPlace(to.workspace, to.person);
      for (const [index, part] of partsOf(reply, platform.dialect).entries()) {
        await outbox.post(`part ${index}`, place, part);
      }
      return POSTED;
    } catch (err) {
      if (!(err instanceof Refused || err instanceof Unconfirmed)) throw err;
      job.log.warn({ err }, "a message was not posted");
      return err.message;
    }
  }

  /** Does nothing: the queue has logged the failure, and there is nobody else to tell. */
  async giveUp(): Promise<void> {}
}
