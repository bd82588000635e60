// Reads a Gradle version catalog: https://docs.gradle.org/current/userguide/version_catalogs.html
import { parse, TomlError } from "smol-toml";
import { PlainError } from "../common/errors.ts";
import { clip } from "../common/text.ts";
import { literal } from "../markdown/parse.ts";
import { type Artifact, fold } from "./artifacts.ts";
import type { Stack } from "./stack.ts";

type TomlTable = Record<string, unknown>;

export interface VersionCatalog {
  stack: Stack;
  /** How many libraries and plugins the stack was made from. */
  artifacts: number;
  /** Plugins with no version, which are the project's own. */
  ownPlugins: number;
}

const isTable = (value: unknown): value is TomlTable =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const textOf = (value: unknown): string | undefined => (typeof value === "string" && value.trim()) || undefined;
const quoted = (text: string): string => `"${literal(clip(text, 60))}"`;
/** Gradle takes `-`, `_` and `.` in an alias as the same. */
const normalAlias = (alias: string): string => alias.replace(/[_.]/g, "-");

/** A range such as `[1.2, 2.0)` counts as its lower end. `+` and `latest.release` name no version. */
export function plainVersion(declared = ""): string | undefined {
  const [strict = "", preferred] = declared.split("!!");
  return (preferred || strict).match(/^[[\](]?\s*v?(\d[\w.+-]{0,39})/)?.[1];
}

/** A string, or a rich version such as `{ strictly = "[1.0, 2.0)", prefer = "1.4" }`. */
function versionIn(declared: unknown): string | undefined {
  if (!isTable(declared)) return plainVersion(textOf(declared));
  const [strictly, require, prefer] = [declared.strictly, declared.require, declared.prefer].map(textOf);
  const exact = [strictly, require].find((each) => each && /^\d[^+]*$/.test(each));
  return plainVersion(exact ?? prefer ?? strictly ?? require);
}

class CatalogReader {
  private readonly tables: TomlTable;
  private readonly versions: Map<string, unknown>;

  constructor(private readonly text: string) {
    try {
      this.tables = parse(text);
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      const [reason = ""] = error.message.replace("Invalid TOML document: ", "").split("\n");
      throw new PlainError(`Line ${error.line} of the catalog is not valid TOML: ${literal(reason)}.`);
    }
    this.versions = new Map(this.entries("versions").map(([alias, value]) => [normalAlias(alias), value]));
    const wrong = this.entries("versions").find(([, value]) => typeof value !== "string" && !isTable(value));
    if (wrong) throw this.mistake("versions", wrong[0], "needs quotes around its version");
  }

  libraries(): Artifact[] {
    return this.entries("libraries").map(([alias, value]) => {
      const fields = isTable(value) ? value : { module: value };
      const [group, name, version] = textOf(fields.module)?.split(":") ?? [fields.group, fields.name].map(textOf);
      if (!group || !name) throw this.mistake("libraries", alias, "needs a group and a name, as in `group:name:1.0`");
      return { group, name, ...this.version("libraries", alias, fields.version ?? version) };
    });
  }

  plugins(): Artifact[] {
    return this.entries("plugins").map(([alias, value]) => {
      const fields = isTable(value) ? value : { id: value };
      const [id, version] = textOf(fields.id)?.split(":") ?? [];
      if (!id) throw this.mistake("plugins", alias, "needs an id");
      return { group: id, ...this.version("plugins", alias, fields.version ?? version) };
    });
  }

  private version(table: string, alias: string, declared: unknown): Pick<Artifact, "version" | "alias"> {
    if (typeof declared === "number") throw this.mistake(table, alias, "needs quotes around its version");
    const ref = isTable(declared) ? textOf(declared.ref) : undefined;
    if (!ref) return { alias, version: versionIn(declared) };
    if (this.versions.has(normalAlias(ref)))
      return { alias: ref, version: versionIn(this.versions.get(normalAlias(ref))) };
    throw this.mistake(table, alias, `refers to the version ${quoted(ref)}, which \`[versions]\` does not have`);
  }

  private entries(table: string): [string, unknown][] {
    const entries = this.tables[table];
    return isTable(entries) ? Object.entries(entries) : [];
  }

  /** The parser keeps no positions, so the line is the first one in the table that starts with the alias. */
  private mistake(table: string, alias: string, problem: string): PlainError {
    const lines = this.text.split("\n").map((line) => line.replace(/[\s"']/g, ""));
    const header = lines.findIndex((line) => line.startsWith(`[${table}`));
    const starts = [`${alias}=`, `${alias}.`, `[${table}.${alias}]`];
    const index = lines.findIndex((line, at) => at >= header && starts.some((start) => line.startsWith(start)));
    return new PlainError(`${index < 0 ? "In" : `Line ${index + 1} of`} the catalog: ${quoted(alias)} ${problem}.`);
  }
}

/** Throws a `PlainError` that names the line, if the file is broken. */
export function readVersionCatalog(text: string): VersionCatalog {
  // Text that was pasted into chat may have a code fence around it.
  const reader = new CatalogReader(text.replace(/^\ufeff|^```(?:toml)?|```$/gm, "").replace(/\r\n?/g, "\n"));
  const [libraries, plugins] = [reader.libraries(), reader.plugins()];
  const artifacts = [...libraries, ...plugins.filter(({ version }) => version)];
  if (!artifacts.length) {
    throw new PlainError("That file lists nothing under `[libraries]` or `[plugins]`, as `libs.versions.toml` does.");
  }
  const ownPlugins = libraries.length + plugins.length - artifacts.length;
  return { stack: fold(artifacts), artifacts: artifacts.length, ownPlugins };
}
