import { type Command, InvalidArgumentError, Option } from "commander";
import { webUrl } from "../../src/markdown/links.ts";

const sources = () => import("./library/sources.ts");
const keys = () => import("./library/keys.ts");

function webAddress(value: string): string {
  const url = webUrl(value.replaceAll(" ", "%20"));
  if (url) return url;
  throw new InvalidArgumentError("It must start with https:// or http://.");
}

function wholeNumber(value: string): number {
  if (/^[1-9]\d{0,8}$/.test(value)) return Number(value);
  throw new InvalidArgumentError("It must be a whole number of 1 or more.");
}

function filled(value: string, before: string[] = []): string[] {
  // An unset shell variable gives an empty path, which would mean the current folder.
  if (!value.trim()) throw new InvalidArgumentError("It is empty.");
  return [...before, value];
}

export function libraryCommand(dove: Command): void {
  const library = dove.command("library").description("Manage and serve your own documents and feeds");

  library
    .command("add")
    .description("Read files, folders, feeds, git repositories and sites; adding again updates in place")
    .argument(
      "<path-or-url...>",
      "a file, a folder, or the address of a feed, a page or a repository (URL.git#REF)",
      filled,
    )
    .addOption(new Option("--as <kind>", "read documents as this kind").choices(["article", "issue"]))
    .option("--base-url <url>", "turn paths under a folder into links", webAddress)
    .option("--path <folder>", "read only this folder of a repository")
    .addOption(new Option("--site", "read the whole site under this address").conflicts(["path", "baseUrl"]))
    .option("--max-pages <count>", "with --site, stop at this many pages (default: 2000)", wholeNumber)
    .action(async (typed: string[], options, command: Command) => {
      const { add, wrongUsageOf } = await sources();
      const mistake = wrongUsageOf(typed, options);
      if (mistake) command.error(`error: ${mistake}`);
      await add(typed, options);
    });
  library
    .command("list")
    .description("Show what you have added")
    .option("--json", "print a JSON array")
    .action(async (options) => (await import("./library/list.ts")).list(options));
  library
    .command("sync")
    .description("Re-read every source, following changed, new and deleted files")
    .action(async () => (await sources()).sync());
  library
    .command("remove")
    .description("Forget an entry, a file, a folder, a feed, a repository or a site")
    .argument("<slug-or-source>", "as `dove library list` shows it")
    .action(async (target) => (await sources()).forget(target));
  library
    .command("serve")
    .description("Serve the library over MCP, to editors and other Dove processes")
    .option("--stdio", "speak on standard input and output instead of HTTP")
    .action(async (options) => (await import("./library/serve.ts")).serve(options));

  const key = library.command("key").description("Manage the keys that `serve` accepts");
  key
    .command("create")
    .description("Make a key and print it, once")
    .argument("<name>", "who or what will use it")
    .option("--per-minute <requests>", "the most requests that it may make in a minute", wholeNumber, 600)
    .action(async (name, options) => (await keys()).create(name, options));
  key
    .command("list")
    .description("Show each key's name, day of creation and rate limit")
    .action(async () => (await keys()).list());
  key
    .command("revoke")
    .description("End a key at once")
    .argument("<name>", "as `dove library key list` shows it")
    .action(async (name) => (await keys()).revoke(name));
}
