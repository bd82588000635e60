import { serveTasks } from "../../common/off-thread.ts";
import { KnowledgeError } from "../errors.ts";
import { findingsOf, type ReadingOutcome, type ReadingTask } from "./reading.ts";

serveTasks((task: ReadingTask): ReadingOutcome => {
  try {
    return findingsOf(task);
  } catch (error) {
    if (!(error instanceof KnowledgeError)) throw error;
    return { fault: error.fault, message: error.message, detail: error.detail };
  }
});
