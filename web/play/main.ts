// Joins the editor, the interpreter and the results.

import { linkedScript, store, stored } from "./drafts";
import { Editor } from "./editor";
import { Interpreter } from "./interpreter";
import type { Message, Tables } from "./messages";
import { Results, downloadLink } from "./results";

const FIRST_SCRIPT = `# A brane of the model W = x^5, and its effective superpotential.
superpotential W(x) = x^5
brane Q = factorization(x^2, x^3)

spectrum Q
fterms Q
weff Q
`;

const CRASHES = {
  memory: "The script ran out of memory. A page has at most 4 GB, and the installed program has no such limit.",
  stack: "The script nests too deeply for a browser. The installed program has a larger stack.",
  fault: "massey met a fault of its own. Please report it, with this script.",
};

function byId<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

const [runButton, stopButton] = [byId<HTMLButtonElement>("run"), byId<HTMLButtonElement>("stop")];
const [examples, view] = [byId<HTMLSelectElement>("examples"), byId<HTMLSelectElement>("view")];
const status = byId("status");
const results = new Results(byId("results"));
const editor = new Editor(byId("editor"), stored("script") ?? FIRST_SCRIPT, { run, change: keep });
let interpreter: Interpreter | undefined;
let tables: Tables | undefined;
let clock: number | undefined;
/** The last script that came from the examples or a link. It is no work of the user's unless it was edited. */
let opened = FIRST_SCRIPT;

function keep(script: string): void {
  if (!store("script", script)) {
    status.textContent = "This browser keeps no copy of the script, so use Save.";
  }
}

function open(script: string): void {
  if (editor.script !== opened && editor.script !== script) {
    store("previous", editor.script);
  }
  editor.script = opened = script;
}

function openLink(): void {
  const script = linkedScript();
  if (script !== null) {
    open(script);
    // Otherwise a reload would open the link again, over what was typed since.
    history.replaceState(null, "", location.pathname);
  }
}

function run(): void {
  if (runButton.disabled) {
    return;
  }
  results.clear();
  editor.clearUnderlines();
  [runButton.disabled, stopButton.disabled] = [true, false];
  status.textContent = "Running…";
  const start = Date.now();
  clock = window.setInterval(() => (status.textContent = `Running for ${Math.round((Date.now() - start) / 1000)} s…`), 1000);
  interpreter?.run(editor.script);
}

function finish(words: string): void {
  clearInterval(clock);
  [runButton.disabled, stopButton.disabled] = [false, true];
  status.textContent = words;
}

function learn(learnt: Tables): void {
  tables = learnt;
  editor.learn(learnt);
  examples.add(new Option("Your previous script", "previous"));
  for (const { path, summary } of learnt.modules) {
    examples.add(Object.assign(new Option(path, path), { title: summary }));
  }
  finish("Ready");
}

function receive(message: Message): void {
  switch (message.kind) {
    case "ready":
      return tables === undefined ? learn(message.tables) : undefined;
    case "result":
      return results.addResult(message);
    case "warning":
    case "error":
      editor.underline(message.diagnostic, message.kind);
      return results.addReport(message.kind, message.diagnostic.report);
    case "file":
      return results.addFile(message.name, message.contents);
    case "crash":
      results.addReport("error", `${CRASHES[message.cause]}\nYour script is unchanged. (${message.message})`);
      if (tables !== undefined) {
        interpreter?.restart();
      }
      return finish("Ended early");
    case "done":
      status.dataset.milliseconds = String(message.milliseconds);
      return finish(`Done in ${(message.milliseconds / 1000).toFixed(2)} s`);
  }
}

runButton.onclick = run;
stopButton.onclick = () => {
  interpreter?.restart();
  finish("Stopped");
};
byId("save").onclick = () => downloadLink("script.mf", editor.script).click();
view.onchange = () => results.showAs(view.value);
examples.onchange = () => {
  const script = examples.value === "previous" ? stored("previous") : tables?.modules.find(({ path }) => path === examples.value)?.text;
  examples.value = "";
  if (script) {
    open(script);
  } else {
    status.textContent = "There is no previous script.";
  }
};
addEventListener("hashchange", openLink);
openLink();
Interpreter.load(receive).then(
  (loaded) => (interpreter = loaded),
  (error: unknown) => (status.textContent = `The interpreter could not be loaded: ${String(error)}`),
);
