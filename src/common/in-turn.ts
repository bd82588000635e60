/** Runs the work for one key one piece after another, and the work for different keys side by side. */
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
