// A Jupyter notebook: its text and its code. Outputs are left out, because they are data, pictures and logs.
import { z } from "zod";
import { PlainError } from "../../common/errors.ts";
import { codeBlockOf } from "../../markdown/fences.ts";
import { tidy } from "../decode.ts";

const source = z.union([z.string(), z.array(z.string()).transform((lines) => lines.join(""))]).optional();
const cells = z.array(
  z.object({ cell_type: z.string(), source, input: source, level: z.int().min(1).max(6).optional() }),
);
const notebook = z.object({
  cells: cells.optional(),
  // Version 3 of the format keeps its cells here, its code in `input`, and its headings in cells of their own.
  worksheets: z.array(z.object({ cells })).optional(),
  metadata: z
    .object({
      language_info: z.object({ name: z.string().optional() }).optional(),
      kernelspec: z.object({ language: z.string().optional() }).optional(),
    })
    .optional(),
});

export function notebookAsMarkdown(text: string): string {
  const { cells, worksheets = [], metadata } = parse(text);
  const language = /^[\w+#-]*/.exec(metadata?.language_info?.name ?? metadata?.kernelspec?.language ?? "")?.[0];
  const blocks = (cells ?? worksheets.flatMap((sheet) => sheet.cells)).map(
    ({ cell_type, source, input, level = 1 }) => {
      const written = (source ?? input ?? "").trimEnd();
      if (cell_type === "code") return written && codeBlockOf(written, language?.toLowerCase());
      return cell_type === "heading" ? `${"#".repeat(level)} ${written}` : written;
    },
  );
  const markdown = tidy(blocks.filter(Boolean).join("\n\n"));
  if (!markdown) throw new PlainError("It is a notebook with no text and no code. Leave it out.");
  return markdown;
}

function parse(text: string): z.output<typeof notebook> {
  try {
    return notebook.parse(JSON.parse(text));
  } catch (cause) {
    throw new PlainError("It is not a valid notebook. Open it in Jupyter, and save it again.", { cause });
  }
}
