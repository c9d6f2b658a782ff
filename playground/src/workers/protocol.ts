/** What a command leaves behind. */
export interface Output {
  code: number;
  stdout: string;
  stderr: string;
}

/** The exit code for an error in the program or in a flag. */
export const badInput = 2;

export type Job = { kind: "execute"; args: string[]; stdin: string } | { kind: "read"; program: string };

/** A message to the pgcl worker. The first one is the module. */
export type Order = Job | { kind: "load"; module: WebAssembly.Module } | { kind: "interrupt" };

/** A worker's answer to one job. A worker that says it is `spent` must be replaced. */
export type Reply<T> = { value: T; spent?: boolean } | { failure: string };
