import type { Order, Output } from "./protocol.ts";
import { Remote } from "./remote.ts";

/** How long an interrupted command gets to print the bounds that it has reached. */
const graceMs = 4000;

/** All that the page has computed for it. Reading has its own worker, so errors show during a long run too. */
export class Engine {
  private readonly runner: Remote<Order, Output>;
  private readonly reader: Remote<Order, Output>;
  private readonly graphviz = new Remote<string, string>(BUILT.graphvizWorker);
  private deadline: number | undefined;

  constructor(module: WebAssembly.Module) {
    this.runner = new Remote(BUILT.pgclWorker, { kind: "load", module });
    this.reader = new Remote(BUILT.pgclWorker, { kind: "load", module });
  }

  execute(args: string[], stdin = ""): Promise<Output> {
    this.abandon();
    return this.runner.call({ kind: "execute", args, stdin });
  }

  read(program: string): Promise<Output> {
    return this.reader.call({ kind: "read", program });
  }

  /** Turns DOT into SVG. */
  layOut(dot: string): Promise<string> {
    return this.graphviz.call(dot);
  }

  /** Works like Ctrl-C: asks for what has been reached, and ends the work if that takes long or on a second call. */
  stop(): void {
    if (this.deadline !== undefined) {
      this.abandon();
      return;
    }
    this.graphviz.abandon();
    this.runner.tell({ kind: "interrupt" });
    this.deadline = window.setTimeout(() => this.abandon(), graceMs);
  }

  abandon(): void {
    clearTimeout(this.deadline);
    this.deadline = undefined;
    this.runner.abandon();
    this.graphviz.abandon();
  }
}

/**
 * Fetches and compiles pgcl. The file is gzipped and goes by its content, so a host need neither
 * compress it nor know its type. Some hosts have the browser unpack it.
 */
export async function loadEngine(): Promise<Engine> {
  const response = await fetch(BUILT.wasm);
  if (!response.ok) throw new Error(`${BUILT.wasm}: HTTP status ${response.status}`);
  const file = await response.blob();
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const gzipped = first === 0x1f && second === 0x8b;
  const body = gzipped ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file;
  return new Engine(await WebAssembly.compile(await new Response(body).arrayBuffer()));
}
