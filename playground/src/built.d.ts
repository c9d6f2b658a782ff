/** The names of built files, relative to the page. scripts/build.ts fills them in. */
declare const BUILT: { wasm: string; pgclWorker: string; graphvizWorker: string };

/** Go's wasm_exec.js, which must come from the Go release that compiled the module. */
declare module "go-runtime";
declare class Go {
  importObject: WebAssembly.Imports;
  exit: (code: number) => void;
  run(instance: WebAssembly.Instance): Promise<void>;
}
