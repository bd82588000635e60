// Docusaurus can list the labels on a group of tabs: <Tabs values={[{ label: "Staging", value: "s" }]}>.
import { outsideCode } from "../../markdown/fences.ts";
import { argumentsOf, replaceInProse } from "./syntax.ts";

const LIST_OR_TAB = /\bvalues=\{\s*\[([^[\]]{1,2000})\]|<TabItem(\s[^<>]{1,300})>/g;

const propertyOf = (object: string, name: string): string | undefined =>
  new RegExp(String.raw`\b${name}["']?: *(["'])(.*?)\1`).exec(object)?.[2];

/** Gives each `<TabItem value="s">` its label from the list above it. */
export function withListedTabLabels(markdown: string): string {
  let labels = new Map<string | undefined, string | undefined>();
  return outsideCode(markdown, (prose) =>
    replaceInProse(prose, LIST_OR_TAB, ([whole, list, written = ""]) => {
      if (list) {
        labels = new Map(list.split("}").map((tab) => [propertyOf(tab, "value"), propertyOf(tab, "label")]));
        return whole;
      }
      const { value, label } = argumentsOf(written).named;
      const listed = value && !label && labels.get(value);
      return listed ? `<TabItem label="${listed.replaceAll('"', "&quot;")}"${written}>` : whole;
    }),
  );
}
