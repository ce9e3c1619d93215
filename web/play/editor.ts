// The editor: highlighting and completion from the tables of the language, and errors at their source.

import { type Completion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { StreamLanguage } from "@codemirror/language";
import { type Diagnostic as Underline, lintGutter, setDiagnostics } from "@codemirror/lint";
import { Prec, StateEffect } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";

import type { Diagnostic, Tables } from "./messages";

/** CodeMirror's name for each TextMate scope that gets a colour. */
const STYLES: Record<string, string> = {
  "comment.line.number-sign": "comment",
  "string.quoted.double": "string",
  "keyword.control": "keyword",
  "keyword.other": "keyword",
  "support.function": "typeName",
  "constant.language": "atom",
  "constant.numeric": "number",
};

function completions(tables: Tables, context: CompletionContext): CompletionResult | null {
  const line = context.state.doc.lineAt(context.pos);
  const before = line.text.slice(0, context.pos - line.from);
  const module = /import\s+([\w/]*)$/.exec(before)?.[1];
  if (module !== undefined) {
    const options = tables.modules.map(({ path, summary }) => ({ label: path, info: summary }));
    return { from: context.pos - module.length, options };
  }
  const word = context.matchBefore(/[\p{L}_][\p{L}\d_]*/u);
  if (before.includes("#") || (word === null && !context.explicit)) {
    return null;
  }
  const options = new Map<string, Completion>();
  for (const [name] of context.state.doc.toString().replace(/#.*/g, "").matchAll(/[\p{L}_][\p{L}\d_]+/gu)) {
    options.set(name, { label: name, type: "variable" });
  }
  options.delete(word?.text ?? "");
  const wordsOfLine = new Set(before.split(/\W+/));
  for (const { name, signature, description, options: names } of tables.entries) {
    options.set(name, { label: name, type: "function", info: `${signature}\n\n${description}` });
    for (const option of wordsOfLine.has(name) ? names.filter((option) => option !== "*") : []) {
      options.set(option, { label: option, type: "property", boost: 1 });
    }
  }
  return { from: word?.from ?? context.pos, options: [...options.values()] };
}

export class Editor {
  private readonly view: EditorView;
  private underlines: Underline[] = [];

  constructor(parent: HTMLElement, script: string, on: { run: () => void; change: (script: string) => void }) {
    const run = (): boolean => (on.run(), true);
    this.view = new EditorView({
      parent,
      doc: script,
      extensions: [
        Prec.highest(keymap.of([{ key: "Mod-Enter", run }])),
        basicSetup,
        lintGutter(),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Script" }),
        EditorView.updateListener.of((update) => update.docChanged && on.change(update.state.doc.toString())),
      ],
    });
  }

  get script(): string {
    return this.view.state.doc.toString();
  }

  /** Undo brings the old script back. */
  set script(script: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: script } });
    this.clearUnderlines();
  }

  learn(tables: Tables): void {
    const rules = tables.highlighting.map(([scope, pattern]) => [STYLES[scope] ?? null, new RegExp(`^(?:${pattern})`)] as const);
    const language = StreamLanguage.define({
      token(stream) {
        const rule = rules.find(([, pattern]) => stream.match(pattern));
        if (rule === undefined) {
          stream.next();
        }
        return rule?.[0] ?? null;
      },
      languageData: {
        commentTokens: { line: "#" },
        autocomplete: (context: CompletionContext) => completions(tables, context),
      },
    });
    this.view.dispatch({ effects: StateEffect.appendConfig.of(language) });
  }

  clearUnderlines(): void {
    this.underlines = [];
    this.view.dispatch(setDiagnostics(this.view.state, []));
  }

  /** Underlines the word at which a diagnostic points. */
  underline({ file, line, column, message, help }: Diagnostic, severity: "error" | "warning"): void {
    const text = this.view.state.doc;
    if (file !== "script" || line === null || column === null || line > text.lines) {
      return;
    }
    const place = text.line(line);
    const offset = [...place.text].slice(0, column - 1).join("").length;
    const length = /^[\p{L}\d_]+|^./u.exec(place.text.slice(offset))?.[0].length ?? 0;
    const from = place.from + offset;
    this.underlines.push({ from, to: from + length, severity, message: help === null ? message : `${message}\n${help}` });
    this.view.dispatch(setDiagnostics(this.view.state, this.underlines), { effects: EditorView.scrollIntoView(from) });
  }
}
