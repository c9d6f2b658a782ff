// The worker that holds the Go program, cmd/pgcl/main_js.go.
import "go-runtime";
import type { Order, Output, Reply } from "./protocol.ts";

interface Pgcl {
  /** Starts a command, and returns a function that interrupts it. */
  execute(args: string[], stdin: string, done: (output: Output) => void): () => void;
  read(program: string): Output;
}
declare const pgcl: Pgcl;

/** WebAssembly never gives memory back, so a worker that has grown past this is replaced. */
const mostKeptBytes = 256 << 20;

let loaded: Promise<WebAssembly.Memory> | undefined;
let interrupt: (() => void) | undefined;

const reply = (message: Reply<Output>) => postMessage(message);
const fail = (cause: unknown) => reply({ failure: cause instanceof Error ? cause.message : String(cause) });

async function load(module: WebAssembly.Module): Promise<WebAssembly.Memory> {
  const go = new Go();
  go.exit = (code) => fail(`exit code ${code}`);
  const instance = await WebAssembly.instantiate(module, go.importObject);
  go.run(instance).catch(fail);
  return instance.exports.mem as WebAssembly.Memory;
}

async function obey(order: Order): Promise<void> {
  if (order.kind === "load") loaded = load(order.module);
  const memory = await loaded;
  let finished = false;
  const finish = (value: Output) => {
    finished = true;
    reply({ value, spent: (memory?.buffer.byteLength ?? 0) > mostKeptBytes });
  };
  if (order.kind === "read") {
    finish(pgcl.read(order.program));
  } else if (order.kind === "execute") {
    const stop = pgcl.execute(order.args, order.stdin, finish);
    interrupt = () => finished || stop();
  } else if (order.kind === "interrupt") {
    interrupt?.();
  }
}

addEventListener("message", (event: MessageEvent<Order>) => obey(event.data).catch(fail));
