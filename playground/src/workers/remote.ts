import type { Reply } from "./protocol.ts";

/** The end of a job that was given up. */
export class Abandoned extends Error {}

/** A worker that does one job at a time. It starts when it is needed, and again after it was ended. */
export class Remote<Message, Value> {
  private worker: Worker | undefined;
  private job: { resolve(value: Value): void; reject(cause: Error): void } | undefined;

  constructor(
    private readonly url: string,
    private readonly greeting?: Message,
  ) {}

  /** Starts a job. One that is still under way is abandoned. */
  call(message: Message): Promise<Value> {
    this.abandon();
    return new Promise((resolve, reject) => {
      this.job = { resolve, reject };
      this.worker ??= this.start();
      this.worker.postMessage(message);
    });
  }

  /** Sends a message to the job that is under way. */
  tell(message: Message): void {
    if (this.job) this.worker?.postMessage(message);
  }

  /** Ends the job that is under way at once, whatever it is doing. */
  abandon(): void {
    if (this.job) this.end(new Abandoned());
  }

  private start(): Worker {
    const worker = new Worker(this.url, { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply<Value>>) => {
      if ("failure" in data) return this.end(new Error(data.failure));
      this.job?.resolve(data.value);
      this.job = undefined;
      if (data.spent) this.end(new Abandoned());
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.end(new Error(event.message || `${this.url} could not be loaded`));
    };
    if (this.greeting) worker.postMessage(this.greeting);
    return worker;
  }

  private end(cause: Error): void {
    if (this.worker) {
      this.worker.onmessage = this.worker.onerror = null;
      this.worker.terminate();
    }
    this.job?.reject(cause);
    this.worker = this.job = undefined;
  }
}
