import { serveTasks } from "../common/off-thread.ts";
import { textContentsOf } from "./contents.ts";

serveTasks(textContentsOf);
