export class ModelUnavailable extends Error {
  override name = "ModelUnavailable";

  constructor(
    /** Set where waiting won't help: what the operator must change. */
    readonly advice: string | undefined,
    cause: unknown,
  ) {
    super(advice ?? "The model gave no answer", { cause });
  }
}
