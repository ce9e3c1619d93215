// The module that wasm-bindgen writes for web/wasm/lib.rs.

declare module "massey-web" {
  export function initSync(options: { module: WebAssembly.Module }): unknown;
  export function language_tables(): string;
  export function run(script: string, entropy: Uint32Array): void;
}
