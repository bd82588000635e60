import { serveTasks } from "../common/off-thread.ts";
import { contentsOf } from "./contents.ts";

serveTasks(contentsOf);
