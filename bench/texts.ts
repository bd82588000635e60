// Texts that are costly to read or to draw.

/** What each text begins with, and what it then repeats. */
export const TEXTS: Record<string, [string, string]> = {
  "Ordinary paragraphs": ["", "A sentence with **bold** words, `code` and a [link](https://example.com).\n\n"],
  "One word": ["", "x"],
  "Nested quotations": ["", ">"],
  "Open brackets": ["", "["],
  "Open emphasis": ["", "*a "],
  "Emphasis on every word": ["", "*a* "],
  "Bare domains": ["", "a.io "],
  "A table": ["|a|b|\n|-|-|\n", "|a|b|\n"],
  "Thousands of headings": ["", "## A title\nSome words.\n\n"],
};
