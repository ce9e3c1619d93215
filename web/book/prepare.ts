// Copies the README and docs/ into a source folder for mdBook. On the way it typesets the formulas, and gives
// each example a link to the playground. Usage: node prepare.js REPOSITORY BOOK

import { cpSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";

import katex from "katex";

const [repository = "..", book = "book"] = process.argv.slice(2);

function write(path: string, text: string): void {
  mkdirSync(dirname(join(book, path)), { recursive: true });
  writeFileSync(join(book, path), text);
}

function playgroundLink(script: string): string {
  const code = encodeURIComponent(script).replace(/[()']/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return `<p class="try"><a href="play/#code=${code}">Run this in the playground</a></p>\n`;
}

/** The site is flat: the pages of docs/ lie beside the README. Any other file that a page links to is copied. */
function relinked(text: string, folder: string): string {
  return text.replace(/\]\(([^)#\s]+)(#[^)\s]*)?\)/g, (link: string, target: string, anchor: string = "") => {
    if (/^https?:/.test(target)) {
      return link;
    }
    const path = posix.join(folder, target);
    if (path === "README.md" || path.startsWith("docs/")) {
      return `](${path === "README.md" ? "index.md" : path.slice("docs/".length)}${anchor})`;
    }
    // With this ending a browser shows the file, and does not download it.
    const copy = `files/${path}.txt`;
    write(`src/${copy}`, readFileSync(join(repository, path), "utf8"));
    return `](${copy})`;
  });
}

/** Headings, code and the targets of links keep their underscores. */
function withSubscripts(text: string): string {
  const spelled = (whole: string, letter?: string, word?: string): string => (letter ? `${letter}<sub>${word}</sub>` : whole);
  return text.replace(/^#.*|`[^`]*`|\]\([^)]*\)|([WQE])_(eff|def)/gm, spelled);
}

/** The examples of a page build on each other, so each link opens all of them so far. */
function prepared(page: string, folder: string): string {
  const parts = page.split(/(?<=^ *)```/m);
  let script = "";
  let setting: string | undefined;
  const converted = parts.map((part, index) => {
    if (index % 2 === 0) {
      return withSubscripts(relinked(part, folder));
    }
    const kind = part.slice(0, part.indexOf("\n"));
    const body = part.slice(kind.length + 1);
    const block = "```" + part + "```";
    if (kind === "math") {
      return `<div>${katex.renderToString(body, { displayMode: true, strict: "error" }).replaceAll("\n", " ")}</div>\n`;
    }
    if (kind === "mf" || kind === "session") {
      script += kind === "mf" ? body : body.replace(/^(?!mf> ).*\n/gm, "").replace(/^mf> /gm, "");
      return `${block}\n\n${playgroundLink(script)}`;
    }
    // In the reference, the first block is the setting of each later one.
    if (kind === "" && page.startsWith("# Reference")) {
      const whole = (setting ?? "") + body;
      setting ??= body;
      return `${block}\n\n${playgroundLink(whole)}`;
    }
    return block;
  });
  const hasFormulas = page.includes("```math");
  return converted.join("") + (hasFormulas ? '\n<link rel="stylesheet" href="katex/katex.min.css">\n' : "");
}

const readme = prepared(readFileSync(join(repository, "README.md"), "utf8"), ".");
write("src/index.md", readme.replace("\n", `\n\n<p><a href="play/">Try it in your browser, with nothing to install.</a></p>\n`));
for (const file of readdirSync(join(repository, "docs"))) {
  const text = readFileSync(join(repository, "docs", file), "utf8");
  const converted = file === "SUMMARY.md" ? relinked(text, "docs") : file.endsWith(".md") ? prepared(text, "docs") : text;
  write(`src/${file}`, converted);
}
for (const file of ["book.toml", "manual.css"]) {
  cpSync(join("book", file), join(book, file));
}
cpSync("node_modules/katex/dist/katex.min.css", join(book, "src/katex/katex.min.css"));
cpSync("node_modules/katex/dist/fonts", join(book, "src/katex/fonts"), { recursive: true });
