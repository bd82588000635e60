// Reads DOVE_SOURCES: the list of MCP servers that editors keep in `mcp.json`.
import { createRequire } from "node:module";
import type { Endpoint } from "./knowledge/transports.ts";
import { webUrl } from "./markdown/links.ts";

export interface ServerEntry {
  name: string;
  endpoint: Endpoint;
  includeTools?: string[];
  excludeTools?: string[];
}

export interface ServerList {
  servers: ServerEntry[];
  /** The values that must never reach a log. */
  secrets: string[];
  /** The environment variables that the file uses. */
  variables: string[];
}

export type Environment = Record<string, string | undefined>;

const RESERVED_NAMES = ["letter", "library", "saved", "all"];
/** `${NAME}`, `${env:NAME}` as in VS Code, `${NAME:-default}`, and `$NAME` as in Gemini CLI. */
const PLACEHOLDER = /\$\{(?:env:)?([^}]*?)(?::-([^}]*))?\}|\$([A-Z_][A-Z\d_]*)/g;

// Loaded only when the setting is used, so that `dove search` starts quickly.
const load = createRequire(import.meta.url);

/** Throws a message that is shown after the setting's name. It never quotes a value, which may be a key. */
export function readServerList(json: string, environment: Environment): ServerList {
  const { mcpServers, servers, mcp } = parsed(json);
  const entries = mcpServers ?? servers ?? (mcp as { servers?: unknown } | undefined)?.servers;
  if (typeof entries !== "object" || !entries || Array.isArray(entries)) {
    throw new Error('must hold an object named "mcpServers" or "servers", with one entry for each server');
  }
  const list: ServerList = { servers: [], secrets: [], variables: [] };
  for (const [key, entry] of Object.entries(entries)) {
    try {
      addServer(list, key, entry, environment);
    } catch (error) {
      throw new Error(`has a fault in its entry "${key}": ${(error as Error).message}`);
    }
  }
  return list;
}

/** Editors allow comments and trailing commas. */
function parsed(json: string): Record<string, unknown> {
  const jsonc: typeof import("jsonc-parser") = load("jsonc-parser");
  const errors: import("jsonc-parser").ParseError[] = [];
  const value = jsonc.parse(json, errors, { allowTrailingComma: true });
  if (!errors[0]) return value ?? {};
  const line = json.slice(0, errors[0].offset).split("\n").length;
  throw new Error(
    `is not valid JSON (${jsonc.printParseErrorCode(errors[0].error)} on line ${line}). Correct that line`,
  );
}

function checked(entry: unknown) {
  const { z }: typeof import("zod") = load("zod");
  const text = z.union([z.string(), z.number(), z.boolean()], "expected text").transform(String);
  const [texts, namedTexts] = [z.array(text), z.record(z.string(), text)];
  const fields = z.object({
    type: z.string(),
    url: z.string(),
    serverUrl: z.string(),
    httpUrl: z.string(),
    headers: namedTexts,
    command: z.string().min(1),
    args: texts,
    env: namedTexts,
    envFile: z.never('Dove reads no such file; put its values under "env"'),
    cwd: z.string(),
    includeTools: texts,
    excludeTools: texts,
    disabled: z.boolean(),
  });
  const { data, error } = fields.partial().safeParse(entry);
  if (data) return data;
  throw new Error(
    error.issues.map(({ path, message }) => [path.join("."), message].filter(Boolean).join(": ")).join("; "),
  );
}

function addServer(list: ServerList, key: string, given: unknown, environment: Environment): void {
  const entry = checked(given);
  if (entry.disabled) return;
  const name = key
    .trim()
    .toLowerCase()
    .replace(/[\s,]+/g, "-");
  if (!name || RESERVED_NAMES.includes(name) || list.servers.some((other) => other.name === name)) {
    throw new Error("that name is taken. Give it another");
  }
  const filled = (text: string) => {
    // The decoder puts this character in place of a byte that is not UTF-8.
    if (text.includes("\ufffd")) throw new Error("it holds a letter that can't be read. Save the file as UTF-8");
    return text.replace(PLACEHOLDER, (written, braced?: string, fallback?: string, bare?: string) => {
      const variable = braced ?? bare ?? "";
      const value = environment[variable];
      list.variables.push(variable);
      if (value) list.secrets.push(value);
      if (value || fallback !== undefined || bare) return value || (fallback ?? written);
      throw new Error(`${written} is not set. Use the name of a variable that is set in the environment or in .env`);
    });
  };
  const filledValues = (values: Record<string, string> = {}) => {
    const pairs = Object.entries(values).map(([field, value]) => [field, filled(value)] as const);
    list.secrets.push(
      ...pairs.flatMap(([field, value]) => (/auth|key|token|secret|pass|cookie/i.test(field) ? value : [])),
    );
    return Object.fromEntries(pairs);
  };

  const address = entry.httpUrl ?? entry.url ?? entry.serverUrl;
  if (Boolean(address) === Boolean(entry.command)) throw new Error('it needs either a "url" or a "command"');
  const endpoint: Endpoint = address
    ? httpEndpoint(filled(address), filledValues(entry.headers), entry.type)
    : {
        command: filled(entry.command ?? ""),
        args: entry.args?.map(filled) ?? [],
        env: filledValues(entry.env),
        cwd: entry.cwd && filled(entry.cwd),
      };
  if ("url" in endpoint) list.secrets.push(...new URL(endpoint.url).searchParams.values());
  list.servers.push({ name, endpoint, includeTools: entry.includeTools, excludeTools: entry.excludeTools });
}

function httpEndpoint(url: string, headers: Record<string, string>, type?: string): Endpoint {
  if (!webUrl(url)) throw new Error("its address must start with https:// or http://");
  if (new URL(url).username) throw new Error('its address holds a user name. Send the credentials under "headers"');
  const isValid = ([name, value]: [string, string]) => /^[\w!#$%&'*+.^`|~-]+$/.test(name) && /^[\t -~]*$/.test(value);
  const [invalid] = Object.entries(headers).find((header) => !isValid(header)) ?? [];
  if (invalid !== undefined) throw new Error("a header holds a line break or a special character. Copy it again");
  return { url, headers, sse: type ? type === "sse" : new URL(url).pathname.endsWith("/sse") };
}
