// What passes between the page and its worker.

/** The tables of the language, from `language_tables`. */
export interface Tables {
  /** Pairs of a TextMate scope and a regular expression. The first that matches wins. */
  highlighting: [string, string][];
  entries: { name: string; signature: string; description: string; options: string[] }[];
  modules: { path: string; summary: string; text: string }[];
}

export interface Diagnostic {
  code: string;
  message: string;
  help: string | null;
  /** The place, counted from 1 and in characters. The file is "script" for the user's own text. */
  file: string | null;
  line: number | null;
  column: number | null;
  /** The whole report, which quotes the source. */
  report: string;
}

export interface Result {
  kind: "result";
  text: string;
  json: string;
  html: string | null;
  svg: string | null;
}

export type Message =
  | Result
  | { kind: "ready"; tables: Tables }
  | { kind: "warning" | "error"; diagnostic: Diagnostic }
  | { kind: "file"; name: string; contents: string }
  | { kind: "panic"; message: string }
  | { kind: "crash"; cause: "memory" | "stack" | "fault"; message: string }
  | { kind: "done"; milliseconds: number };

export type Request = { kind: "start"; module: WebAssembly.Module } | { kind: "run"; script: string };
