/** Runs tasks with the same key one after another, and tasks with different keys concurrently. */
export class InTurn {
  private readonly last = new Map<string, Promise<unknown>>();

  run<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const turn = (this.last.get(key) ?? Promise.resolve()).then(work, work);
    const release = () => this.last.get(key) === turn && this.last.delete(key);
    this.last.set(key, turn);
    turn.then(release, release);
    return turn;
  }
}
