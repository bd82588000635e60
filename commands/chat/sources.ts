import type { Command } from "../../src/chat/command.ts";
import { notice } from "../../src/chat/reply.ts";
import { clip } from "../../src/common/text.ts";
import { literal, parseMarkdown } from "../../src/markdown/parse.ts";
import { type Block, bold, bullet, code, paragraph, type Span } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";
import { NAMES, type Source } from "../../src/sources/source.ts";
import { whyRejected } from "../../src/sources/troubles.ts";
import type { ChannelRow } from "../../src/store/channels.ts";
import { matching } from "./suggestions.ts";

type SourcesNeeds = Uses<"directory" | "channels" | "digests">;

export const sources: Command<SourcesNeeds> = {
  name: "sources",
  summary: "Show the sources, or keep this channel to some",
  access: "admin",
  options: [
    {
      name: "names",
      description: "With commas between them, or `all`",
      async suggest(typed, { place }, { directory }) {
        const names = ["all", ...(await directory.ofWorkspace(place.workspace)).map(({ name }) => name)];
        return matching(
          names.map((name) => ({ label: name, value: name })),
          typed,
        );
      },
    },
  ],
  example: "library, saved",

  async run({ place }, { names: typed = "" }, { directory, channels, digests }) {
    const available = await directory.ofWorkspace(place.workspace);
    const wanted = [
      ...new Set(
        typed
          .toLowerCase()
          .split(/[\s,;`"']+/)
          .filter((word) => word && word !== "and"),
      ),
    ];
    if (!wanted.length) {
      const how = paragraph(
        "To change that: ",
        code(`/dove sources ${available[0]?.name}`),
        " or ",
        code("/dove sources all"),
        ".",
      );
      const here = paragraph(`This channel reads ${(await channels.get(place)).sources?.join(", ") ?? "all of them"}.`);
      return { blocks: [...describeSources(available), here, how] };
    }
    // Answers may be saved later, so `saved` can be chosen before there are any.
    const names = [...new Set([...available.map(({ name }) => name), NAMES.saved])];
    const unknown = wanted.find((name) => name !== "all" && !names.includes(name));
    if (unknown) {
      return notice(
        `There is no source called "${literal(clip(unknown, 15))}" here. There are: ${literal(names.join(", "))}. Nothing was changed.`,
      );
    }
    const chosen = wanted.includes("all") ? null : wanted;
    await channels.set(place, { sources: chosen });
    await digests.resume(place.workspace, place.channel);
    return notice(
      `This channel and its threads now read ${chosen ? `only ${literal(chosen.join(", "))}` : "all sources"}.`,
    );
  },
};

const KINDS: Record<Source["kind"], string> = {
  linked: "Dove Letter. Linked with this workspace's own key.",
  operator: "Dove Letter, with the operator's key.",
  library: "The bundled library.",
  server: "An MCP server that the operator added.",
  saved: "The answers that admins saved here.",
};

export function describeSources(all: Source[]): Block[] {
  const lines = all.map((source) => {
    const [lapse] = source.hasLapsed ? parseMarkdown(whyRejected(source)) : [];
    return bullet(bold(source.name), ": ", ...(lapse?.type === "prose" ? lapse.spans : [KINDS[source.kind]]));
  });
  const isLinked = all.some(({ kind }) => kind === "linked");
  const invitation = paragraph("An admin can connect a Dove Letter subscription with ", code("/dove link"), ".");
  return isLinked ? lines : [...lines, invitation];
}

export const channelSpan = (id: string): Span => ({ text: id, channel: true });

/** One line for each channel that has its own sources, instructions or stack. */
export function describeChannels(rows: ChannelRow[]): Block[] {
  return rows.flatMap(({ channel, sources, instructions, stack }) => {
    const choices = [
      sources && `reads only ${sources.join(", ")}`,
      instructions && "has standing instructions",
      stack?.length && "has a stack",
    ].filter((choice) => typeof choice === "string");
    return choices.length ? bullet(channelSpan(channel), ` ${choices.join("; ")}.`) : [];
  });
}
