// The page's handle on the worker.

import type { Message, Request } from "./messages";

export class Interpreter {
  private worker: Worker;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly listener: (message: Message) => void,
  ) {
    this.worker = this.start();
  }

  /** The module is compiled once, so a new worker starts at once. */
  static async load(listener: (message: Message) => void): Promise<Interpreter> {
    const response = await fetch("massey.wasm");
    return new Interpreter(await WebAssembly.compile(await response.arrayBuffer()), listener);
  }

  private start(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Message>) => {
      // A worker that was ended may still have messages on their way.
      if (worker === this.worker) {
        this.listener(data);
      }
    };
    worker.postMessage({ kind: "start", module: this.module } satisfies Request);
    return worker;
  }

  run(script: string): void {
    this.worker.postMessage({ kind: "run", script } satisfies Request);
  }

  /** Ends whatever runs, and frees its memory. */
  restart(): void {
    this.worker.terminate();
    this.worker = this.start();
  }
}
