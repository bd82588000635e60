import { expect } from "vitest";
import { inPieces, saying } from "../stand-ins/claude/turn.ts";
import { document, SKIPPING } from "../stand-ins/knowledge/documents.ts";
import { answered, asked, question, run, shown, subscribe } from "./steps.ts";
import { suite } from "./suite.ts";
import { copiesOf, newMark } from "./text.ts";
import { until } from "./waiting.ts";

const { both, discord } = suite();

const SHOUT = "<!channel> <!here> @everyone @here <@U0VICTIM> <@123456789012345678> <@&123456789012345678>";

const framesOf = (messages) => messages.flatMap(({ frames }) => frames);

/** Each piece is sent only once the one before it has changed what is shown, so that every cut is drawn. */
function cutAt(world, mark, pieces, replies) {
  const drawn = (count) => () => until(`frame ${count}`, () => framesOf(replies()).length >= count);
  world.claude.on(mark, saying(...pieces.flatMap((piece, index) => [piece, drawn(index + 1)]), " The end."));
}

both("Kotlin arrives exactly, in prose and in code", async ({ world, chat, member }) => {
  const mark = newMark();
  const kotlin = "List<String> and a && b and @Composable and snake_case_name and x * y * z";
  world.claude.on(mark, saying(...inPieces(`${kotlin}\n\n\`${kotlin}\`\n\n\`\`\`kotlin\n${kotlin}\n\`\`\`\n\nSo.`)));
  expect(copiesOf(kotlin, (await asked(chat, member, question(mark))).text())).toBe(3);
});

both("a long answer is split with its fences balanced, and each line stands once", async ({ world, chat, member }) => {
  const mark = newMark();
  const lines = Array.from({ length: 300 }, (_, index) => `val row${index} = load("語🕊️", page = ${index})`);
  const markdown = `A table:\n\n| Kind | Skips |\n| - | - |\n| stable | yes |\n\n\`\`\`kotlin\n${lines.join("\n")}\n\`\`\`\n\nThe end.`;
  const pieces = inPieces(markdown, 4500);
  const said = await chat.say("Hello.", member);
  const midway = () => shown(said, "val row10 ");
  world.claude.on(mark, saying(pieces[0], midway, ...pieces.slice(1)));
  await chat.mention(question(mark), { ...member, in: said.thread });
  const text = await answered(said);

  expect(text.match(/^val row.*$/gm)).toEqual(lines);
  expect(text).toMatch(/Kind.*Skips.*stable.*yes.*The end.*Sources/s);
  expect(said.replies().length).toBeGreaterThan(1);
  for (const message of said.replies()) {
    expect(copiesOf("```", message.text) % 2).toBe(0);
    expect(message).toMatchObject({ unfinished: false, previews: false });
    expect(message.text.isWellFormed()).toBe(true);
  }
});

both("a ping that is cut across chunks never fires", async ({ world, chat, member }) => {
  const mark = newMark();
  const replies = () => chat.visibleWithThreads(member.in);
  cutAt(world, mark, ["First <!chan", "nel> second @every", `one third \`${SHOUT}\` ${SHOUT} `], replies);
  await asked(chat, member, question(mark));
  expect(framesOf(replies()).flatMap(({ pings }) => pings)).toEqual([]);
});

both("only a link from the server or the asker is ever live, and code keeps its own", async (team) => {
  const { world, chat, member } = team;
  const [mark, own] = [newMark(), "https://asker.example/log"];
  const replies = () => chat.visibleWithThreads(member.in);
  const pieces = [
    "First [a guide](https://made-up.exa",
    `mple/a) second ${SKIPPING.url}`,
    `-made-up third https://made-up.example/b ${own} \`https://made-up.example/c\` `,
  ];
  cutAt(world, mark, pieces, replies);
  const said = await asked(chat, member, `${question(mark)} ${own}`);
  expect(new Set(framesOf(replies()).flatMap(({ links }) => links))).toEqual(new Set([own, SKIPPING.url]));
  expect(said.text()).toContain("`https://made-up.example/c`");
});

both("neither a document nor a question pings, wherever it is repeated", async (team) => {
  const { chat, member, admin, workspace } = team;
  await team.linked({ documents: [{ ...SKIPPING, title: `Compose ${SHOUT}`, summary: SHOUT }] });
  const [hits] = (await run(chat, "search compose", member)).replies();
  await chat.press(hits, "Share");
  await shown(() => chat.visible(member.in), "Shared by");
  await subscribe(chat, workspace, member.in);
  await chat.command(`ask sourdough ${SHOUT}`, member);
  await answered({ replies: () => chat.visibleWithThreads(member.in) });
  await asked(chat, member);
  await run(chat, "stats", admin);
  const everything = [chat.visibleWithThreads(member.in), chat.privately(member.by), chat.privately(admin.by)].flat();
  // On Slack, a mention is what adds the asker to the thread of `/dove ask`.
  expect(framesOf(everything).flatMap(({ pings }) => pings)).toEqual(chat.name === "slack" ? [`@${member.by.id}`] : []);
});

discord("an address is never a link's label, since Discord would show the markup", async (team) => {
  const url = "https://notes.example/untitled";
  await team.linked({ documents: [{ ...document("tips", url, "On Compose."), url }] });
  const [{ markup, links }] = (await asked(team.chat, team.member)).replies();
  expect(links).toEqual([url]);
  expect(markup).not.toMatch(/\[[^\]]*https:[^\]]*\]\(/);
});
