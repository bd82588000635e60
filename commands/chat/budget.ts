import type { Caller, Command } from "../../src/chat/command.ts";
import { notice, type Reply } from "../../src/chat/reply.ts";
import { plural } from "../../src/common/text.ts";
import { type Block, code, paragraph } from "../../src/markdown/tree.ts";
import type { Uses } from "../../src/services.ts";

type BudgetNeeds = Uses<"budgets">;

export const budget: Command<BudgetNeeds> = {
  name: "budget",
  summary: "Show or set the number of written answers a day",
  access: "admin",
  options: [{ name: "answers_a_day", description: "Past this many, answers are passages" }],
  example: "100",

  async run(caller, { answers_a_day: typed }, services) {
    if (typed) return setBudget(caller, typed, services);
    const how = paragraph("To change it: ", code("/dove budget 100"));
    return { blocks: [await describeBudget(caller.place.workspace, services), how] };
  },

  /** Handles the button in Slack's App Home. */
  async press(_caller, _words, { budgets }) {
    const hint = `From 0 to ${budgets.ceiling}. Past it, answers are passages.`;
    return {
      command: "budget",
      form: { title: "Daily budget", submit: "Save", fields: [{ label: "Written answers a day", hint }] },
    };
  },

  submit: setBudget,
};

async function setBudget({ place }: Caller, typed: string, { budgets }: BudgetNeeds): Promise<Reply> {
  const digits = typed.trim().replace(/[,. ](?=\d{3}\b)/g, "");
  if (!/^\d+$/.test(digits)) return notice("A budget is a whole number of answers a day, such as `/dove budget 100`.");
  if (Number(digits) > budgets.ceiling) {
    return notice(
      `The most that this Dove allows is ${budgets.ceiling} a day. Ask whoever runs it to raise that ceiling.`,
    );
  }
  await budgets.setLimit(place.workspace, Number(digits));
  return notice(
    `The budget is now ${plural(Number(digits), "written answer")} a day. Past it, I answer with passages.`,
  );
}

export async function describeBudget(workspace: string, { budgets }: BudgetNeeds): Promise<Block> {
  const { used, limit } = await budgets.today(workspace);
  return paragraph(
    `Budget: ${used} of ${plural(limit, "written answer")} used today. The day ends at midnight UTC.`,
    !budgets.hasModel && " No model is set up, so answers are passages.",
    (await budgets.isTotalSpent()) && " The operator's cap over all workspaces has been reached for today.",
  );
}
