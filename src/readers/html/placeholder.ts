// Servers often answer 200 with a placeholder, such as a sign-in page. It must never replace the real document.
import { PlaceholderError } from "../errors.ts";
import { stripMarkup } from "../summary.ts";
import { type DomNode, nodeText } from "./dom.ts";
import { redirectTarget } from "./links.ts";

/** What a page offers for signing in, outside its navigation. */
export type SignInControl = "password" | "other" | undefined;

const SIGN_IN =
  /\b(?:(?:sign|log)[ -]?(?:in|on)|sso|authenticat(?:e|ion required)|anmeld(?:en|ung)|connexion|se connecter|iniciar sesión|inloggen|accedi)\b|登录|ログイン|로그인/i;
/** "You must be logged in to view this page", "Please log in again to continue." */
const ASKS_TO_SIGN_IN =
  /\b(?:sign|log)(?:g?ed)?[ -]?in (?:again )?to (?:(?:view|see|read|access) this (?:page|content|site)|continue)[.!]?$/im;
/** A script whose first statement leaves the page. */
const LEAVES_AT_ONCE = /<script[^<>]{0,200}>\s*(?:\w+\.)?location(?:(?:\.href)? ?=[^=]|\.(?:replace|assign)\()/;
/** "Redirecting…", "This page has moved", "Click here if you are not redirected" */
const REDIRECT =
  /^(?:redirect(?:ing)?\W*$|redirecting to )|\byou(?:['’]re| are| will| should)(?:n['’]t)? (?:\w+ ){0,3}redirected\b|^(?:(?:this|the) )?(?:page|document) (?:has )?moved\b/im;
/** "Please enable JavaScript", "This site needs JavaScript", "JavaScript is disabled" */
const NEEDS_SCRIPTS =
  /\b(?:enable|turn on|activate|allow|requires?|needs?|without|aktivieren Sie|activer|activez) (?:\w+ )?(?:javascript|js)\b|\bjavascript (?:\w+ ){0,2}(?:required|disabled|enabled|off|needed|available|aktivier\w+|deaktiviert)\b/i;
const ADDRESSES_VISITOR =
  /\b(?:please|sorry|your browser|this (?:site|website|app|application|page)|to (?:continue|run|use|view)|and (?:reload|refresh|try)|bitte|veuillez)\b/i;
const BOT_CHECK =
  /^just a moment\W*$|checking (?:if the site connection|your browser)|verify(?:ing)? (?:that )?you are (?:a )?human/im;
/** A page with more text than these limits is a real document. */
const LONGEST_NOTICE = 400;
const LONGEST_SIGN_IN = 1200;

/** Call it before the page's buttons are removed. */
export function signInControlOf(body: DomNode): SignInControl {
  const controls = body
    .querySelectorAll("input, button, a")
    .filter((node) => !node.closest("nav, header, footer, aside, dialog, [hidden]"));
  if (controls.some((node) => node.getAttribute("type")?.toLowerCase() === "password")) return "password";
  const signsIn = (node: DomNode): boolean => {
    if (node.nodeName === "INPUT")
      return /user|login|e-?mail|identifier/i.test(`${node.getAttribute("name")} ${node.getAttribute("type")}`);
    // A guide links to the sign-in page from within a sentence.
    const standsAlone =
      node.nodeName === "BUTTON" || !node.closest("p, li") || nodeText(node.closest("p, li")) === nodeText(node);
    return standsAlone && (SIGN_IN.test(nodeText(node)) || /^continue\b/i.test(nodeText(node)));
  };
  return controls.some(signsIn) ? "other" : undefined;
}

export function refusePlaceholder(html: string, title: string, body: string, control: SignInControl): void {
  if (body.length > 10 * LONGEST_SIGN_IN || body.includes("```")) return;
  const text = body.split("\n").map(stripMarkup).filter(Boolean).join("\n");
  const whole = `${title}\n${text}`;
  const isShort = text.length <= LONGEST_NOTICE;
  const isCalledSignIn = SIGN_IN.test(title || text.slice(0, 60));
  const hasSignInForm =
    control === "password"
      ? isShort || (isCalledSignIn && text.length <= LONGEST_SIGN_IN)
      : control && isShort && isCalledSignIn;
  if (hasSignInForm || (text.length < 120 && ASKS_TO_SIGN_IN.test(text))) {
    throw new PlaceholderError(
      "It is a sign-in page, and Dove can't sign in. Export or save the page, and add that file.",
    );
  }
  if (!isShort) return;
  const redirectsByScript = /location(?:\.href)? ?=[^=]|location\.(?:replace|assign)\(/.test(html);
  const isStub = REDIRECT.test(whole) && (redirectsByScript || text.length < 120);
  if (redirectTarget(html) || isStub || LEAVES_AT_ONCE.test(html)) {
    throw new PlaceholderError(
      "It only redirects to another page. Open it in a browser, and add the address that it leads to.",
    );
  }
  const isNotice = NEEDS_SCRIPTS.test(whole) && (ADDRESSES_VISITOR.test(text) || text.length < 50);
  if (!text || isNotice || BOT_CHECK.test(whole) || /^loading\W*$/i.test(text)) {
    throw new PlaceholderError(
      "The page has no text, or draws it with scripts (JavaScript). Save it from a browser, and add that.",
    );
  }
}
