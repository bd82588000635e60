import type { Ticket } from "../store/jobs.ts";
import { type Engine, type JobKind, SLOTS, WORKSPACE_SHARE, type Work } from "./job.ts";

/** The engine for one process. It keeps only tickets: the jobs themselves are in the store. */
export class LocalEngine implements Engine {
  private readonly lanes = new Map<string, Ticket[]>();
  /** Kind → workspace → the tickets that are first in their lane and due. Workspaces take turns. */
  private readonly ready = new Map<string, Map<string, Ticket[]>>();
  private readonly running = new Map<Ticket, Promise<void>>();
  private readonly busy = new Map<string, number>();
  private work?: Work;

  async start(work: Work): Promise<void> {
    this.work = work;
    for (const kind of this.ready.keys()) this.fillSlots(kind);
  }

  async submit(ticket: Ticket): Promise<void> {
    const lane = this.lanes.get(ticket.lane) ?? [];
    if (lane.some(({ id }) => id === ticket.id)) return;
    this.lanes.set(ticket.lane, lane);
    if (lane.push(ticket) === 1) this.whenDue(ticket, ticket.runAt);
  }

  async stop(): Promise<void> {
    this.work = undefined;
    await Promise.all(this.running.values());
  }

  private whenDue(ticket: Ticket, time: number): void {
    if (time > Date.now()) {
      setTimeout(() => this.whenDue(ticket, time), Math.min(time - Date.now(), 60_000)).unref();
      return;
    }
    const turns = this.ready.get(ticket.kind) ?? new Map<string, Ticket[]>();
    const waiting = turns.get(ticket.workspace) ?? [];
    waiting.push(ticket);
    this.ready.set(ticket.kind, turns.set(ticket.workspace, waiting));
    this.fillSlots(ticket.kind);
  }

  private fillSlots(kind: string): void {
    const slots = SLOTS[kind as JobKind];
    const turns = this.ready.get(kind) ?? new Map<string, Ticket[]>();
    // A workspace that is moved to the end of the map is visited again later in this same loop.
    for (const [workspace, waiting] of turns) {
      if (!this.work || (this.busy.get(kind) ?? 0) >= slots) return;
      if ((this.busy.get(`${kind} ${workspace}`) ?? 0) >= slots * WORKSPACE_SHARE) continue;
      const ticket = waiting.shift();
      turns.delete(workspace);
      if (waiting.length) turns.set(workspace, waiting);
      if (ticket) this.running.set(ticket, this.run(ticket, this.work));
    }
  }

  private async run(ticket: Ticket, work: Work): Promise<void> {
    this.countBusy(ticket, +1);
    const again = await work(ticket);
    this.countBusy(ticket, -1);
    this.running.delete(ticket);
    const lane = this.lanes.get(ticket.lane) ?? [];
    if (again === undefined) lane.shift();
    const [next] = lane.sort((a, b) => a.position - b.position);
    if (next) this.whenDue(next, again ?? next.runAt);
    else this.lanes.delete(ticket.lane);
    this.fillSlots(ticket.kind);
  }

  private countBusy({ kind, workspace }: Ticket, change: number): void {
    for (const key of [kind, `${kind} ${workspace}`]) {
      const count = (this.busy.get(key) ?? 0) + change;
      if (count) this.busy.set(key, count);
      else this.busy.delete(key);
    }
  }
}
