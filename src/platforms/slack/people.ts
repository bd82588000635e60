import { LRUCache } from "lru-cache";
import type { Profile } from "../../chat/command.ts";
import { MINUTE } from "../../common/time.ts";
import type { SlackApi } from "./api.ts";

export interface Person extends Profile {
  team?: string;
  isBot: boolean;
}

/** Who is an admin, and who is from another company. */
export class People {
  private readonly known = new LRUCache<string, Person>({ max: 10_000, ttl: 10 * MINUTE });

  constructor(private readonly api: SlackApi) {}

  async get(workspace: string, id: string, fresh = false): Promise<Person> {
    const key = `${workspace} ${id}`;
    const cached = !fresh && this.known.get(key);
    if (cached) return cached;
    const { team, enterprise } = await this.api.installation(workspace);
    const { user } = await this.api.call(workspace, (web, token) => web.users.info({ token, user: id }));
    const inGrid = user?.enterprise_user;
    const sameCompany = Boolean(enterprise) && inGrid?.enterprise_id === enterprise;
    const isMember = Boolean(team && (user?.team_id === team || inGrid?.teams?.includes(team)));
    // An install for a whole organisation is run by the organisation's admins, not by each workspace's.
    const rights = team ? isMember && user : sameCompany && inGrid;
    const person = {
      admin: Boolean(rights && (rights.is_admin || rights.is_owner || rights.is_primary_owner)),
      outsider: !isMember && !sameCompany,
      isBot: Boolean(user?.is_bot),
      timeZone: user?.tz,
      team: team ?? user?.team_id,
    };
    this.known.set(key, person);
    return person;
  }
}
