// The refusals that a caller may want to handle in its own way.
import { PlainError } from "../common/errors.ts";

/** JSON or XML that is something other than a feed. A folder walk can skip it. */
export class NotAFeedError extends PlainError {
  override name = "NotAFeedError";
}

/** A sign-in page, a redirect or a notice that was served instead of the document. A crawl can skip it. */
export class PlaceholderError extends PlainError {
  override name = "PlaceholderError";
}
