import { SECOND } from "../clock.ts";
import type { Args, Call } from "../faults.ts";
import { demand, Refusal } from "../refusal.ts";
import type { Answer, Request } from "../service.ts";
import { lookupMethods } from "./lookups.ts";
import { messageMethods } from "./messages.ts";
import { APP, type Method, type SlackState, TOKEN_LIFE } from "./state.ts";
import { viewMethods } from "./surfaces.ts";

const methods: Record<string, Method> = { ...messageMethods, ...lookupMethods, ...viewMethods };

/** The scopes of the reading methods depend on the channel, and are checked there. */
const SCOPES: [RegExp, string][] = [
  [/^chat\.(?!getPermalink)/, "chat:write"],
  [/^(?:agents|assistant)\./, "assistant:write"],
  [/^reactions\./, "reactions:write"],
  [/^users\.info$/, "users:read"],
  [/^conversations\.open$/, "im:write"],
];

const NESTED = new Set(["blocks", "chunks", "metadata", "view", "prompts"]);

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Slack takes JSON, or a form whose nested values are JSON. */
export function argumentsOf({ headers, body, url }: Request): Args {
  if (headers["content-type"]?.includes("json")) return Object(jsonOrText(body));
  const fields = [...url.searchParams, ...new URLSearchParams(body)];
  return Object.fromEntries(fields.map(([name, value]) => [name, NESTED.has(name) ? jsonOrText(value) : value]));
}

function exchangeGrant(state: SlackState, args: Args): object {
  if (args.client_id !== APP.clientId) throw new Refusal("invalid_client_id");
  if (args.client_secret !== APP.clientSecret) throw new Refusal("bad_client_secret");
  const refreshing = args.grant_type === "refresh_token";
  const presented = String(refreshing ? args.refresh_token : args.code);
  const grant = state.grants.get(presented);
  if (!grant || grant.installation.revoked) throw new Refusal(refreshing ? "invalid_refresh_token" : "invalid_code");
  state.grants.delete(presented);
  const { installation, installer, rotates } = grant;
  const { id, orgWide } = installation;
  const enterprise = orgWide ? id : state.team(id).enterprise;
  const refreshToken = state.id("xoxe-1-standin-");
  if (rotates) state.grants.set(refreshToken, grant);
  return {
    app_id: APP.id,
    authed_user: { id: installer },
    scope: [...installation.scopes].join(","),
    token_type: "bot",
    access_token: state.issueToken(installation, rotates),
    bot_user_id: installation.botUser,
    team: orgWide ? null : { id, name: `Team ${id}` },
    enterprise: enterprise ? { id: enterprise, name: `Organisation ${enterprise}` } : null,
    is_enterprise_install: orgWide,
    ...(rotates && { refresh_token: refreshToken, expires_in: TOKEN_LIFE / SECOND }),
  };
}

export function callWebApi(state: SlackState, { method, args, credential }: Call, socketUrl: string): Answer {
  if (method === "oauth.v2.access") return { body: { ok: true, ...exchangeGrant(state, args) } };
  demand(credential, "not_authed");
  if (method === "apps.connections.open") {
    if (credential !== APP.token) throw new Refusal("invalid_auth");
    return { body: { ok: true, url: socketUrl } };
  }
  const run = methods[method];
  demand(run, "unknown_method");
  const token = state.tokens.get(credential);
  if (!token) throw new Refusal("invalid_auth");
  const { installation, expiresAt } = token;
  if (installation.revoked) throw new Refusal("token_revoked");
  if (state.clock.now() > expiresAt) throw new Refusal("token_expired");
  for (const [pattern, scope] of SCOPES) if (pattern.test(method)) state.needScope(installation, scope);
  const headers = { "x-oauth-scopes": [...installation.scopes].join(",") };
  return { headers, body: { ok: true, ...run({ state, installation, args }) } };
}
