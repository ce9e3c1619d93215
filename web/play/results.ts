// Shows results, reports and downloads. Only the interpreter's own markup, in which it has escaped every text
// of the user, becomes HTML.

import type { Result } from "./messages";

/** A longer text is cut short on the page, and can be downloaded whole. */
const LONGEST_TEXT = 200_000;

function element<K extends keyof HTMLElementTagNameMap>(tag: K, className: string, text = ""): HTMLElementTagNameMap[K] {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** The type keeps a browser from opening the file as a page of this site. */
export function downloadLink(name: string, contents: string): HTMLAnchorElement {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  return Object.assign(element("a", "download", `Download ${name}`), { href, download: name });
}

function plain(className: string, text: string): HTMLElement {
  const block = element("div", className);
  block.append(element("pre", "", text.slice(0, LONGEST_TEXT)));
  if (text.length > LONGEST_TEXT) {
    block.append(element("p", "hint", "The rest is left out here."), downloadLink("result.txt", text));
  }
  return block;
}

export class Results {
  private view = "typeset";

  constructor(private readonly pane: HTMLElement) {}

  clear(): void {
    this.pane.querySelectorAll("a").forEach((link) => URL.revokeObjectURL(link.href));
    this.pane.replaceChildren();
  }

  showAs(view: string): void {
    this.view = view;
    this.pane.querySelectorAll<HTMLElement>(".result").forEach((result) => (result.dataset.view = view));
  }

  addResult({ text, json, html, svg }: Result): void {
    const typeset = html === null ? plain("typeset", text) : Object.assign(element("div", "typeset"), { innerHTML: html });
    const result = element("div", "result");
    result.dataset.view = this.view;
    result.append(typeset, plain("text", text), plain("json", json));
    if (svg !== null) {
      result.append(downloadLink("picture.svg", svg));
    }
    this.pane.append(result);
  }

  addReport(severity: "error" | "warning", text: string): void {
    const report = element("pre", severity, text);
    this.pane.append(report);
    if (severity === "error") {
      report.scrollIntoView({ block: "nearest" });
    }
  }

  addFile(name: string, contents: string): void {
    this.pane.append(downloadLink(name, contents));
  }
}
