// Fetches the files that a question may be about.
import type { Question } from "../answers/question.ts";
import { type Attachment, withAttachments } from "../attachments/attachments.ts";
import type { Log } from "../log.ts";
import type { QuestionInContext } from "./context.ts";
import type { FileReference, Platform } from "./platform.ts";

export interface QuestionWithFiles {
  question: Question & { remarks: string[] };
  /** The files that were read for the first time. The turn keeps these references for follow-ups. */
  toKeep: FileReference[];
}

/** The files' contents are in memory only while `use` runs. */
export function withFiles<Used>(
  { question, files, threadFiles }: QuestionInContext,
  from: { platform: Platform; workspace: string; log: Log },
  use: (read: QuestionWithFiles) => Promise<Used>,
): Promise<Used> {
  const { platform, workspace, log } = from;
  const kept = question.history.toReversed().flatMap((turn) => turn.files ?? []);
  const all = [...files, ...threadFiles, ...kept].filter(
    (file, index, list) => list.findIndex(({ id }) => id === file.id) === index,
  );
  const isAmong = (some: { id?: string }[], { id }: { id?: string }) => some.some((each) => each.id === id);
  const attachments = all.map(
    (file): Attachment => ({ ...file, isKnown: isAmong(kept, file), fetch: () => platform.download(workspace, file) }),
  );
  // An error's message may quote the file, so only its kind is logged.
  const onError = (error: unknown) => log.error({ kind: (error as Error).name }, "a file could not be read");
  return withAttachments(attachments, onError, ({ files: read, remarks }) =>
    use({
      question: {
        ...question,
        files: read.filter((file) => isAmong(files, file)),
        earlierFiles: read.filter((file) => !isAmong(files, file)),
        remarks: [...question.remarks, ...remarks],
      },
      toKeep: all.filter((file) => isAmong(read, file) && !isAmong(kept, file)),
    }),
  );
}
