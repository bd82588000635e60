import { type Installation as Grant, InstallProvider } from "@slack/oauth";
import { InTurn } from "../../common/in-turn.ts";
import { HOUR, SECOND } from "../../common/time.ts";
import { nativeIdOf, workspaceId } from "../../workspaces/ids.ts";
import type { Core } from "../adapter.ts";
import { type EventOrigin, grantsOf, type Installation, type Installations } from "./api.ts";
import { clientOptions, SlackRefused, silentLogger } from "./client.ts";

/** Slack's SDK renews a rotating token this long before it expires. */
const RENEWAL = 2 * HOUR;

type Stored = Grant & { installedAt?: number };

export function workspaceOfGrant({ isEnterpriseInstall, enterprise, team }: Grant): string {
  return workspaceId("slack", (isEnterpriseInstall ? enterprise?.id : team?.id) ?? "");
}

/** The workspaces that installed Dove by OAuth. Their tokens are stored encrypted. */
export class ManyWorkspaces implements Installations {
  readonly provider: InstallProvider;
  private readonly renewals = new InTurn();

  constructor(
    private readonly core: Core,
    { clientId, clientSecret }: { clientId: string; clientSecret: string },
  ) {
    this.provider = new InstallProvider({
      clientId,
      clientSecret,
      stateSecret: core.vault.derive("slack oauth state").toString("hex"),
      directInstall: true,
      logger: silentLogger,
      clientOptions: clientOptions(core.config),
      installationStore: {
        storeInstallation: (grant) => this.save(grant),
        fetchInstallation: ({ teamId }) => this.load(workspaceId("slack", teamId ?? "")),
      },
    });
  }

  async workspaceOf({ isEnterpriseInstall, enterpriseId, teamId }: EventOrigin): Promise<string> {
    // An event about a whole organisation names no workspace, and Bolt does not mark it as an enterprise install.
    return workspaceId("slack", (isEnterpriseInstall || !teamId ? enterpriseId : teamId) ?? "");
  }

  async all(): Promise<string[]> {
    return (await this.core.store.workspaces.onPlatform("slack")).map(({ id }) => id);
  }

  async get(workspace: string): Promise<Installation> {
    let grant = await this.load(workspace);
    if (grant.bot?.refreshToken && (grant.bot.expiresAt ?? 0) * SECOND < Date.now() + RENEWAL) {
      // A refresh token works only once, so renewals run one at a time.
      // The SDK would use it for every concurrent caller.
      const query = { teamId: nativeIdOf(workspace), enterpriseId: undefined, isEnterpriseInstall: false };
      await this.renewals.run(workspace, () => this.provider.authorize(query));
      grant = await this.load(workspace);
    }
    const { bot, team, enterprise, isEnterpriseInstall, installedAt } = grant;
    return {
      workspace,
      token: bot?.token ?? "",
      botUser: bot?.userId ?? "",
      team: isEnterpriseInstall ? undefined : team?.id,
      enterprise: enterprise?.id,
      installedAt,
      ...grantsOf(bot?.scopes),
    };
  }

  private async load(workspace: string): Promise<Stored> {
    const sealed = (await this.core.store.workspaces.get(workspace))?.sealedInstallation;
    if (!sealed) throw new SlackRefused("not_installed", "access", "Dove is not installed there. Install it again.");
    return JSON.parse(this.core.vault.open(sealed, workspace));
  }

  private async save(grant: Stored): Promise<void> {
    const workspace = workspaceOfGrant(grant);
    const sealedInstallation = this.core.vault.seal(JSON.stringify({ installedAt: Date.now(), ...grant }), workspace);
    await this.core.store.workspaces.set(workspace, { sealedInstallation });
  }
}
