import { execFileSync } from "node:child_process";
import { repository } from "./paths.ts";

/** Runs the go command with WebAssembly as its target, and returns what it prints. */
export function go(...args: string[]): string {
  const env = { ...process.env, GOOS: "js", GOARCH: "wasm" };
  return execFileSync("go", args, {
    cwd: repository,
    env,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  }).trim();
}
