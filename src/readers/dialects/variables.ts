// Fills a page's variables from the page itself and from its site's settings.
// An unknown variable stays as it is written.
import { splitAtFences } from "../../markdown/fences.ts";
import type { ExpansionLimit } from "../expansion-limit.ts";
import type { Includes } from "../includes.ts";
import { argumentsOf } from "./syntax.ts";

const WRITERSIDE = /%([A-Za-z][\w.-]{0,60})%/g;
const TEMPLATE = new RegExp(
  [
    // {{ site.version }}, {{ version | upcase }}. With a `$` before it, it belongs to a script or a workflow.
    String.raw`(?<!\$)\{\{-? *(\$?[A-Za-z][\w.-]{0,80}) *(?:\|[^{}\n]{0,80})?-?\}\}`,
    // Hugo: {{< param "version" >}}
    String.raw`\{\{[<%] *(param "?[\w.-]{1,80})"? *[>%]\}\}`,
    // MDX: {frontMatter.title}
    String.raw`\{(front[mM]atter\.[\w.]{1,80})\}`,
    // GitBook: <code class="expression">space.vars.host</code>
    String.raw`<code class="expression">([\w.]{1,80})</code>`,
  ].join("|"),
  "g",
);
/** `{% assign host = "a" %}`, `{% set host = "a" %}` or MDX's `export const host = "a"`. */
const ASSIGNMENT =
  /(?:\{%-? *(?:assign|set)|^export const) +(\w+) *= *(?:"([^"\n]*)"|'([^'\n]*)'|([\d.]+))(?= *(?:-?%\}|;?$))/gm;
const RAW = /(\{%-? ?raw ?-?%\}[\s\S]*?(?:\{%-? ?endraw ?-?%\}|$))/;

const FRONT_MATTER = "";
/** By the start of a variable's name: the files to look in, and the key under which each keeps its variables. */
const PLACES: [prefix: RegExp, places: [file: string, key: string][]][] = [
  [/^(?:page\.(?:meta\.)?|\$?front[mM]atter\.)/, [[FRONT_MATTER, ""]]],
  [
    /^site\./,
    [
      ["_config.yml", ""],
      ["_config.yaml", ""],
    ],
  ],
  [/^book\./, [["book.json", "variables."]]],
  [/^space\.vars\./, [[".gitbook/vars.yaml", ""]]],
  [/^config\./, [["mkdocs.yml", ""]]],
  [
    /^param "?/,
    [
      [FRONT_MATTER, ""],
      ...["hugo.toml", "hugo.yaml", "config.toml", "config.yaml"].map((file): [string, string] => [file, "params."]),
    ],
  ],
  [
    /^(?:extra\.)?/,
    [
      [FRONT_MATTER, ""],
      ["mkdocs.yml", "extra."],
      ["mkdocs.yaml", "extra."],
    ],
  ],
];

export function writersideVariables(text: string): Map<string, string> {
  const tags = text.includes("<var") ? (text.match(/<var\s[^<>]*>/g) ?? []) : [];
  const pairs = tags.map((tag) => argumentsOf(tag).named);
  return new Map(pairs.flatMap(({ name, value }) => (name && value !== undefined ? [[name, value]] : [])));
}

/** A value may name another variable, so it is filled once more. */
export function fillWriterside(text: string, values: Map<string, string>, expansionLimit: ExpansionLimit): string {
  const once = (part: string): string =>
    part.replace(WRITERSIDE, (whole, name) => expansionLimit.spend(values.get(name)) ?? whole);
  return values.size ? once(once(text)) : text;
}

/** The variables of one page. */
export class PageVariables {
  readonly #page: string;
  readonly #includes: Includes;
  readonly #settings = new Map<string, unknown>();
  readonly #frontMatter: string;

  constructor(page: string, frontMatter: string, includes: Includes) {
    this.#page = page;
    this.#frontMatter = frontMatter;
    this.#includes = includes;
  }

  async fill(text: string): Promise<string> {
    let filled = text;
    if (filled.search(WRITERSIDE) >= 0) {
      const shared = (await this.#includes.settingsFile("v.list")) ?? "";
      filled = fillWriterside(filled, writersideVariables(shared + this.#page), this.#includes.expansionLimit);
    }
    if (!/\{[{%]|\{front|"expression"|export const/.test(filled)) return filled;
    const assigned = new Map(
      [...this.#page.matchAll(ASSIGNMENT)].map(([, name, ...values]) => [name, values.join("")]),
    );
    const parts = filled.split(RAW).flatMap((part, index) => {
      return index % 2
        ? [{ part, isRaw: true, inCode: false }]
        : splitAtFences(part).map((each, at) => ({ part: each, isRaw: false, inCode: at % 2 === 1 }));
    });
    let result = "";
    for (const { part, isRaw, inCode } of parts)
      result += isRaw ? part : await this.#fillTemplates(part, assigned, inCode);
    return result;
  }

  async #fillTemplates(text: string, assigned: Map<string | undefined, string>, inCode: boolean): Promise<string> {
    const values = new Map<string, string | undefined>();
    for (const [whole, ...names] of text.matchAll(TEMPLATE)) {
      const name = names.join("");
      if (!values.has(whole)) values.set(whole, assigned.get(name) ?? (await this.#valueOf(name, inCode)));
    }
    const { expansionLimit } = this.#includes;
    const filled = text.replace(TEMPLATE, (whole) => expansionLimit.spend(values.get(whole)) ?? whole);
    if (inCode) return filled;
    return filled.replace(/(?<![{$])\{(\w+)\}/g, (whole, name) => expansionLimit.spend(assigned.get(name)) ?? whole);
  }

  async #valueOf(name: string, inCode: boolean): Promise<string | undefined> {
    const [, dataFile, dataKey = ""] = /^site\.data\.([\w-]+)\.(.+)/.exec(name) ?? [];
    if (dataFile) return valueAt(await this.#settingsIn(`_data/${dataFile}.yml`), dataKey);
    const [prefix, places = []] = PLACES.find(([start]) => start.test(name)) ?? [];
    const key = name.replace(prefix ?? "", "");
    for (const [file, under] of places) {
      // In code, a bare {{ title }} is an example of some template language, and not this page's title.
      if (inCode && file === FRONT_MATTER && key === name) continue;
      const value = valueAt(await this.#settingsIn(file), under + key);
      if (value !== undefined) return value;
    }
    // Links start with these, and still work as relative links without them.
    return !inCode && /^site\.(?:baseurl|url)$/.test(name) ? "" : undefined;
  }

  async #settingsIn(file: string): Promise<unknown> {
    if (!this.#settings.has(file) && this.#settings.size < 50) {
      const text = file === FRONT_MATTER ? this.#frontMatter : await this.#includes.settingsFile(file);
      this.#settings.set(file, text && (await parseSettings(text)));
    }
    return this.#settings.get(file);
  }
}

/** YAML, JSON, or the `key = "value"` lines of TOML. Every value is a string, so that version 1.10 stays 1.10. */
async function parseSettings(text: string): Promise<unknown> {
  if (/^[\w-]+ *= /m.test(text) || /^\[[\w.]+\]$/m.test(text)) {
    const flat: Record<string, string> = {};
    let table = "";
    for (const [, name, key, value = ""] of text.matchAll(
      /^[ \t]*(?:\[+([\w.-]+)\]+|([\w-]+) *= *["']?([^"'\n]*))/gm,
    )) {
      if (name) table = `${name}.`;
      else flat[table + key] = value;
    }
    return flat;
  }
  const { parse } = await import("yaml");
  try {
    return parse(text, { schema: "failsafe", logLevel: "silent" });
  } catch {
    return undefined;
  }
}

function valueAt(settings: unknown, path: string): string | undefined {
  const child = (parent: unknown, key: string): unknown => (parent as Record<string, unknown> | undefined)?.[key];
  const value = child(settings, path) ?? path.split(".").reduce(child, settings);
  return typeof value === "string" ? value.trim() : undefined;
}
