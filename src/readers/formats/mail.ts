// An e-mail: its subject, its date and its text. Nothing that names its recipient is kept.
import { isUtf8 } from "node:buffer";
import PostalMime, { type Email } from "postal-mime";
import { PlainError } from "../../common/errors.ts";
import { plural } from "../../common/text.ts";
import { dateWithin } from "../dates.ts";
import { decode, tidy } from "../decode.ts";
import type { ReadOptions } from "../entry.ts";
import { mailToMarkdown } from "../html/mail.ts";
import { readMarkdown } from "../markdown.ts";
import type { PageText } from "../page.ts";
import { addressesIn, withoutRecipients } from "./recipients.ts";

const RECIPIENT_HEADER = /^(?!reply-to)(?:.*-)?(?:to|cc|bcc|for|recipient)$/;
const REPLY_MARKS = /^(?:(?:re|fwd?|aw|wg|tr): *)+/i;
/** A mail with less text than this around an attached mail only forwards it. */
const LONGEST_COVER_NOTE = 500;

export async function readMail(bytes: Uint8Array, options: ReadOptions): Promise<PageText> {
  const asDeclared = await parse(bytes);
  // A mail that was saved again by an editor is no longer in the encoding that its header declares.
  const isMisread = !isUtf8(bytes) && `${asDeclared.subject}${asDeclared.html ?? asDeclared.text}`.includes("\ufffd");
  const guessed = isMisread ? await decode(bytes) : undefined;
  const outer = guessed ? await parse(guessed.text) : asDeclared;
  const attached = outer.attachments.find(({ mimeType }) => mimeType === "message/rfc822");
  const isForward = attached && (outer.text ?? outer.html ?? "").length < LONGEST_COVER_NOTE;
  const mail = isForward ? await parse(attached.content) : outer;
  const subject = tidy(mail.subject ?? "").replace(REPLY_MARKS, "");
  const headers = [...outer.headers, ...mail.headers].filter(({ key }) => RECIPIENT_HEADER.test(key));
  const recipients = headers.flatMap(({ value }) => addressesIn(value));
  const body = await bodyOf(mail, subject, recipients, options);
  if (!body.trim()) throw new PlainError("The e-mail has no text. If it has attachments, save them and add those.");

  const files = mail.attachments.filter(({ mimeType, filename }) => filename && !/^image\/|signature/.test(mimeType));
  const unread = `Dove did not read its ${plural(files.length, "attachment")}. Save and add each one that you need.`;
  return {
    title: withoutRecipients(subject, recipients),
    body,
    fields: {},
    // The header is read as it is written: converting it to UTC could change the day.
    fallbackDate: dateWithin(mail.headers.find(({ key }) => key === "date")?.value ?? "")?.date ?? undefined,
    warnings: [...(guessed?.warnings ?? []), ...(files.length ? [unread] : [])],
  };
}

async function parse(raw: Uint8Array | ArrayBuffer | string): Promise<Email> {
  const bytes = typeof raw === "string" ? Buffer.from(raw) : Buffer.from(new Uint8Array(raw));
  // Editors add a byte-order mark or change the line ends, and mail programs put a "From " line first.
  const cleaned = bytes
    .toString("latin1")
    .replace(/\r*\n|\r/g, "\n")
    .replace(/^(?:\xef\xbb\xbf)?\s*(?:From .*\n)?/, "");
  const refusal = "It is not a valid e-mail. Save it again from your mail program, as .eml.";
  const mail = await PostalMime.parse(Buffer.from(cleaned, "latin1"), { forceRfc822Attachments: true }).catch(
    (cause) => {
      throw new PlainError(refusal, { cause });
    },
  );
  if (!mail.headers.some(({ key }) => /^(?:from|subject|content-type)$/.test(key))) throw new PlainError(refusal);
  return mail;
}

async function bodyOf(mail: Email, subject: string, recipients: string[], options: ReadOptions): Promise<string> {
  const fromHtml = mail.html && tidy(mailToMarkdown(tidy(mail.html), null, options.as === "issue"));
  if (fromHtml) return withoutRecipients(fromHtml, recipients);
  const text = withoutRecipients(tidy(mail.text ?? ""), recipients);
  // Anyone can send a mail, so its text may not include files.
  return (await readMarkdown(text, "text", { ...options, neighbour: undefined }, subject || "Mail")).body;
}
