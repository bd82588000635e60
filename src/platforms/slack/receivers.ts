import { type App, isValidSlackRequest } from "@slack/bolt";
import { readBody } from "../../http/body.ts";
import { type Handler, sendText } from "../../http/server.ts";

export type Payload = Record<string, unknown>;
export type Acknowledge = (reply?: unknown) => Promise<void>;

interface EventEnvelope {
  event?: { type?: string; user?: string; message?: { user?: string } };
  authorizations?: { user_id?: string; is_bot?: boolean }[];
}

/** Slack sends each of Dove's posts and edits back as an event. Dropping those here saves processor time. */
function isEcho({ event, authorizations: [installed] = [] }: EventEnvelope): boolean {
  return event?.type === "message" && installed?.is_bot === true && (event.message ?? event).user === installed.user_id;
}

/** Bolt's own receivers acknowledge an event before its listeners run, and even when they fail. This waits for them. */
export async function dispatch(app: App, body: Payload, acknowledge: Acknowledge): Promise<void> {
  if (isEcho(body)) return acknowledge();
  let acknowledged: Promise<void> | undefined;
  const once: Acknowledge = (reply) => {
    acknowledged ??= acknowledge(reply);
    return acknowledged;
  };
  await app.processEvent({ body, ack: body.type === "event_callback" ? async () => {} : once });
  await once();
}

function payloadOf(body: string, contentType = ""): Payload | undefined {
  try {
    const form = contentType.includes("json") ? undefined : Object.fromEntries(new URLSearchParams(body));
    const payload = form && !form.payload ? form : JSON.parse(form?.payload ?? body);
    return typeof payload === "object" ? (payload ?? undefined) : undefined;
  } catch {
    return undefined;
  }
}

export function httpReceiver(app: App, signingSecret: string, isOpen: () => boolean): Handler {
  return async (request, response) => {
    const body = await readBody(request);
    if (body === undefined) return sendText(response, 413, "A request may hold 1 MB at most.");
    const headers = {
      "x-slack-signature": String(request.headers["x-slack-signature"]),
      "x-slack-request-timestamp": Number(request.headers["x-slack-request-timestamp"]),
    };
    const payload = payloadOf(body, request.headers["content-type"]);
    // Slack does not sign its certificate checks.
    if (payload?.ssl_check) return sendText(response, 200, "ok");
    if (!isValidSlackRequest({ signingSecret, body, headers })) {
      return sendText(response, 401, "The signature is wrong or too old. Check SLACK_SIGNING_SECRET and the clock.");
    }
    if (!payload) return sendText(response, 400, "The body is neither JSON nor a form.");
    if (!isOpen()) return sendText(response, 503, "Dove is stopping. Try again.");
    const acknowledge: Acknowledge = async (reply) => {
      response
        .writeHead(200, reply ? { "content-type": "application/json" } : {})
        .end(reply ? JSON.stringify(reply) : "");
    };
    if (payload.type === "url_verification") return acknowledge({ challenge: payload.challenge });
    await dispatch(app, payload, acknowledge);
  };
}
