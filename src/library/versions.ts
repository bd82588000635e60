const VERSION = /(?<![\w.])v?(\d{1,4}(?:\.\d{1,5}){1,3}(?:[-.]?(?:alpha|beta|rc|dev|preview|m)(?:[-.]?\d+|\b))?)/i;

export function versionIn(text: string): string | undefined {
  return VERSION.exec(text)?.[1];
}

export function withoutVersion(text: string): string {
  return text.replace(VERSION, "").trim();
}

/** Orders versions from old to new. A missing one is the oldest. */
export function compareVersions(a = "", b = ""): number {
  return sortable(a).localeCompare(sortable(b), "en", { numeric: true });
}

/** Four numbers, then the stage. A final release gets "z", so that it sorts after its alphas and release candidates. */
function sortable(version: string): string {
  const [numbers = ""] = /^\d+(?:\.\d+)*/.exec(version) ?? [];
  const stage = version.slice(numbers.length).replace(/[-.]/g, "") || "z";
  return numbers && `${[...numbers.split("."), 0, 0, 0].slice(0, 4).join(" ")} ${stage}`;
}
