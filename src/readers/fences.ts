export { closes, fenceOf } from "../markdown/fences.ts";
