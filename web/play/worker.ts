// Runs the interpreter away from the page, which can therefore end it at any time.

import { initSync, language_tables, run } from "massey-web";

import type { Message, Request } from "./messages";

/** A script may print without end. Past this many messages or characters, its results are dropped. */
const MOST_MESSAGES = 2_000;
const MOST_CHARACTERS = 50_000_000;

let panic: string | undefined;
let sent = { messages: 0, characters: 0 };

function send(message: Message): void {
  postMessage(message);
}

function masseySend(text: string): void {
  const message = JSON.parse(text) as Message;
  if (message.kind === "panic") {
    panic = message.message;
  } else if (message.kind === "error" || message.kind === "file") {
    send(message);
  } else if (sent.messages < MOST_MESSAGES && sent.characters < MOST_CHARACTERS) {
    sent = { messages: sent.messages + 1, characters: sent.characters + text.length };
    send(message);
  } else if (sent.messages !== Infinity) {
    sent.messages = Infinity;
    const notice = "Further results are not shown. `export` can put them into a file.";
    send({ kind: "result", text: notice, json: JSON.stringify(notice), html: null, svg: null });
  }
}
Object.assign(globalThis, { masseySend });

/** Rust ends the module with a trap and without a panic if it gets no more memory. */
function crash(error: unknown): Message {
  const message = panic ?? String(error);
  if (panic !== undefined) {
    return { kind: "crash", cause: /capacity overflow/.test(panic) ? "memory" : "fault", message };
  }
  return { kind: "crash", cause: /stack|recursion|out of bounds/i.test(message) ? "stack" : "memory", message };
}

addEventListener("message", ({ data: request }: MessageEvent<Request>) => {
  try {
    if (request.kind === "start") {
      initSync({ module: request.module });
      send({ kind: "ready", tables: JSON.parse(language_tables()) });
    } else {
      sent = { messages: 0, characters: 0 };
      const start = performance.now();
      run(request.script, crypto.getRandomValues(new Uint32Array(4)));
      send({ kind: "done", milliseconds: performance.now() - start });
    }
  } catch (error) {
    send(crash(error));
  }
});
