import { DownloadRefused, downloadAttachment, type HostRule } from "../../attachments/download.ts";
import type { FileReference } from "../../chat/platform.ts";
import { PlainError } from "../../common/errors.ts";
import type { SlackApi } from "./api.ts";
import { SlackRefused } from "./client.ts";
import { referenceTo } from "./contents.ts";

/** The only hosts that get the token. */
const FILE_HOSTS = /^files(?:-origin)?\.slack(?:-gov)?\.com$/;
/** Slack may redirect a download to these, with an address that needs no token. */
const DELIVERY_HOSTS = /(?:^|\.)slack-(?:files|edge)\.com$/;
const WORKSPACE_HOSTS = /(?:^|\.)slack(?:-gov)?\.com$/;

const NO_SCOPE = new PlainError(
  "Slack did not let me download it. The app probably lacks the scope files:read, and whoever runs Dove can add it.",
);

export function slackHosts(apiUrl: string, token: string): HostRule {
  return (url): ReturnType<HostRule> => {
    const isSecure = url.protocol === "https:" && !url.port;
    if (url.origin === new URL(apiUrl).origin || (isSecure && FILE_HOSTS.test(url.hostname))) {
      return { authorization: `Bearer ${token}` };
    }
    // Without the scope, Slack redirects to the workspace's sign-in page.
    if (WORKSPACE_HOSTS.test(url.hostname)) throw NO_SCOPE;
    return isSecure && DELIVERY_HOSTS.test(url.hostname) ? {} : undefined;
  };
}

/** In a channel shared with another company, an event gives only a file's id. */
async function lookUp(api: SlackApi, workspace: string, id: string): Promise<FileReference> {
  try {
    const { file = {} } = await api.call(workspace, (web, token) => web.files.info({ token, file: id }));
    return referenceTo(file);
  } catch (error) {
    if (!(error instanceof SlackRefused)) throw new PlainError("Slack did not answer. Send it again.");
    throw error.code === "missing_scope" ? NO_SCOPE : new DownloadRefused(404);
  }
}

export async function downloadFile(api: SlackApi, workspace: string, file: FileReference): Promise<Uint8Array> {
  const { url, size } = file.url ? file : await lookUp(api, workspace, file.id);
  if (!url) throw new DownloadRefused(404);
  const { token } = await api.installation(workspace);
  const { bytes, contentType } = await downloadAttachment(url, slackHosts(api.url, token)).catch((error) => {
    throw error instanceof DownloadRefused && [401, 403].includes(error.status) ? NO_SCOPE : error;
  });
  // The sign-in page may also come with status 200. An attached HTML file has the size that Slack stated.
  if (contentType.startsWith("text/html") && bytes.length !== size) throw NO_SCOPE;
  return bytes;
}
