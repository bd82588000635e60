// Stops web pages from calling the server, either from their own origin or by DNS rebinding.
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";

export interface Address {
  host: string;
  publicUrl?: string;
}

const LOOPBACK = ["localhost", "127.0.0.1", "[::1]"];

/** Why a request is refused, if it is. */
export function refusalOf({ host = "", origin }: IncomingHttpHeaders, own: Address): string | undefined {
  const published = own.publicUrl ? new URL(own.publicUrl) : undefined;
  const name = /[@/\\]/.test(host) ? "" : hostnameOf(`http://${host}`);
  // DNS rebinding needs a host name, so an IP address is safe to allow if the server listens beyond this machine.
  const isOwnAddress = !LOOPBACK.includes(own.host) && isIP(name.replace(/^\[|\]$/g, "")) > 0;
  if (!isOwnAddress && ![...LOOPBACK, own.host.toLowerCase(), published?.hostname].includes(name)) {
    return "This server does not answer to that host name. Its operator can set DOVE_PUBLIC_URL to this address.";
  }
  if (origin !== undefined && origin !== published?.origin && !LOOPBACK.includes(hostnameOf(origin))) {
    return "Pages from other origins may not call this server.";
  }
  return undefined;
}

function hostnameOf(url: string): string {
  return URL.canParse(url) ? new URL(url).hostname : "";
}
