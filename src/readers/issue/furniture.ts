// "Furniture" is the boilerplate that every issue has around its items: subscribe, share, translate, past issues.

/** A text is furniture if it has only these words and `JOINING_WORDS`. "Share code between apps" has other words. */
const FURNITURE_WORDS = new Set(
  `subscribe unsubscribe subscription subscriptions signup share tweet forward translate rss archive archives issue issues
  browser online preferences profile privacy terms imprint impressum contact advertise advertising sponsorship donate patreon
  merchandise merch twitter facebook linkedin mastodon bluesky instagram reddit whatsapp telegram pinterest follow homepage home`.split(
    /\s+/,
  ),
);
const JOINING_WORDS = new Set(
  `a an the this that it to on in of at by with for from and or us our your my me here now up x web email e mail newsletter
  list feed friend friends colleague past previous next older newer latest all back view read see browse open visit update
  manage change cancel policy service use via version free page`.split(/\s+/),
);
/** The newsletter's advertisements for itself, recognised by their titles. */
const SELF_PROMOTION = new RegExp(
  `^(?:${[
    // Advertise to 9,000 readers
    String.raw`advertise (?:to|with|in|here|on)\b.*\b(?:us|readers|subscribers|developers|devs|engineers|newsletter|weekly)`,
    // Place a sponsored post
    "(?:place|book|buy|get) (?:an?|your) (?:sponsored|sponsorship|ad)\\b",
    // Become a sponsor, Sponsor this newsletter, Want to advertise?
    "become a (?:sponsor|patron)|sponsor (?:us|this|the|an?) |(?:want to|interested in) (?:sponsor|advertis)|your ad here",
    // Post a job, Submit a link
    "(?:post|submit|suggest) (?:an?|your) (?:job|link|article|story)(?: here| with us)?\\W*$",
    // Reach out to more than 80k Android developers
    String.raw`reach (?:out to )?(?:more than |over )?\d[\d,.]*k?\+? (?:\w+ )?(?:readers|subscribers|developers|devs)`,
    // Sponsored post, Sign up, Why did I get this?
    "sponsored posts?$|sign up(?: here| now)?$|why did i get this|add us to your address book",
  ].join("|")})`,
  "i",
);

/** "« Issue #40", a link to another issue. */
const OTHER_ISSUE = /^\W*(?:issue|edition) #?\d+\W*$/i;
/** "Share on Hacker News", "Copy link" or "Email". The site may be any. */
const SHARE_BUTTON =
  /^\W*(?:[Ss]hare (?:this |it )?(?:on|via|to)(?: \p{Lu}\S*){1,2}|[Cc]opy (?:the )?[Ll]ink|E-?mail)\W*$/u;

export function isFurniture(text: string): boolean {
  if (text.length > 200) return false;
  if (OTHER_ISSUE.test(text) || SHARE_BUTTON.test(text)) return true;
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const hasOnlySuchWords = words.every((word) => FURNITURE_WORDS.has(word) || JOINING_WORDS.has(word));
  return (hasOnlySuchWords && words.some((word) => FURNITURE_WORDS.has(word))) || isSelfPromotion(text);
}

/** For a list item. One that has a list under it may be a group of real items, as under "Reddit" or "Issues". */
export function isFurnitureItem(caption: string, hasSublist: boolean): boolean {
  return hasSublist ? opensMenu(caption) : isFurniture(caption);
}

/** "Translate", "Share this issue" or "Past issues": the links that follow it are furniture too. */
export function opensMenu(caption: string): boolean {
  return /share|translate|follow|subscri|past|previous|archive/i.test(caption) && isFurniture(caption);
}

export function isSelfPromotion(title: string): boolean {
  return SELF_PROMOTION.test(title.trim());
}
