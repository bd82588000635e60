import { PlainError } from "../common/errors.ts";
import { proxyVariables } from "../config.ts";

const THIS_MACHINE = "localhost,127.0.0.1,[::1]";

/**
 * Node's `fetch` ignores HTTPS_PROXY, HTTP_PROXY and NO_PROXY. This makes it, and so every SDK, honour them. Call it
 * once in each thread that makes requests.
 */
export async function useProxy(): Promise<void> {
  const { https, http, exceptions } = proxyVariables();
  if (!https && !http) return;
  const { EnvHttpProxyAgent, setGlobalDispatcher } = await import("undici");
  const agent = new EnvHttpProxyAgent({
    httpsProxy: addressIn("HTTPS_PROXY", https),
    httpProxy: addressIn("HTTP_PROXY", http),
    noProxy: exceptions ?? THIS_MACHINE,
  });
  setGlobalDispatcher(agent);
}

export function hasProxy(): boolean {
  const { https, http } = proxyVariables();
  return Boolean(https || http);
}

/** As in curl, `http://` may be left out. */
function addressIn(name: string, value: string | undefined): string {
  if (!value) return "";
  const address = value.includes("://") ? value : `http://${value}`;
  if (URL.canParse(address) && /^(?:https?|socks5?):/i.test(address)) return address;
  // The value is left out, because it may hold a password.
  throw new PlainError(`${name} must be an address such as http://proxy.example:3128. Correct it, or unset it.`);
}
