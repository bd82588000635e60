/** Such as `index.html`. A folder named `v1.2` is not a page. */
const PAGE_NAME = /[^/]*\.(?:[sx]?html?|php|aspx?|jsp|mdx?|txt|xml)$/i;
const TRACKING_PARAMETER = /^(?:utm_\w+|gclid|fbclid)=/;

/** The addresses that belong to a site: those on the same host, at or under the path of its first page. */
export class SiteScope {
  /** It ends with a slash. */
  readonly folder: URL;

  constructor(start: string) {
    const { origin, pathname } = new URL(start);
    this.folder = new URL(origin + pathname.replace(PAGE_NAME, "").replace(/\/?$/, "/"));
  }

  isOnHost(address: string): boolean {
    if (!URL.canParse(address)) return false;
    const { protocol, host, username, password } = new URL(address);
    return /^https?:$/.test(protocol) && host === this.folder.host && !username && !password;
  }

  has(address: string): boolean {
    if (!this.isOnHost(address)) return false;
    const { pathname } = new URL(address);
    // Some servers decode `..%2F`, and would then serve a page from outside the folder.
    return `${pathname}/`.startsWith(this.folder.pathname) && !/(?:\.|%2e){2}(?:%2f|%5c|;)/i.test(pathname);
  }

  /** The one form in which an address on this host is fetched and stored. */
  normal(address: string): string {
    const url = new URL(address);
    // Sitemaps often still list http addresses.
    if (this.folder.protocol === "https:") url.protocol = "https:";
    url.hash = "";
    const parameters = url.search.slice(1).split("&");
    url.search = parameters.filter((parameter) => !TRACKING_PARAMETER.test(parameter)).join("&");
    return url.href;
  }
}
