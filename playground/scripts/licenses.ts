// Collects the licences of everything that the site holds. A library without one fails the build.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { go } from "./go.ts";
import { playground } from "./paths.ts";

interface Library {
  name: string;
  folder: string;
}

/** Returns the text of licenses.txt, given the bundler's input files. */
export function licenses(inputs: string[]): string {
  const sections = [...goLibraries(), ...npmLibraries(inputs)].map(
    (library) => `${library.name}\n${"=".repeat(library.name.length)}\n\n${licenseOf(library).trim()}\n`,
  );
  return ["The pgcl playground includes the following software.\n", ...sections].join("\n\n");
}

function goLibraries(): Library[] {
  const template = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}";
  const lines = new Set(go("list", "-deps", "-f", template, "./cmd/pgcl").split(/\r?\n/).filter(Boolean));
  return [`${go("env", "GOVERSION")}\t${go("env", "GOROOT")}`, ...[...lines].sort()].map((line) => {
    const [name = "", folder = ""] = line.split("\t");
    return { name, folder };
  });
}

function npmLibraries(inputs: string[]): Library[] {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].sort().map((path) => {
    const folder = join(playground, path);
    const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return { name: `${name} ${version}`, folder };
  });
}

function licenseOf({ name, folder }: Library): string {
  if (name.startsWith("@viz-js/viz ")) return vizNotice(folder);
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length > 0) return files.map((file) => readFileSync(join(folder, file), "utf8")).join("\n");
  // Linux distributions keep Go's licence with their documentation, and not in GOROOT.
  if (/^go\d/.test(name)) return "Copyright 2009 The Go Authors. BSD 3-Clause License: https://go.dev/LICENSE";
  throw new Error(`${name} has no licence file in ${folder}`);
}

/** Viz.js ships no licence file. Its banner names what it contains, and its provenance says where the sources are. */
function vizNotice(folder: string): string {
  const banner = /^\/\*!(.*?)\*\//s.exec(readFileSync(join(folder, "dist/viz.js"), "utf8"))?.[1];
  const sources = readFileSync(join(folder, "lib/provenance.json"), "utf8").match(/https:[^"]+\.tar\.gz/g);
  const mit = /Permission is hereby granted.*/s.exec(readFileSync(join(folder, "../../katex/LICENSE"), "utf8"))?.[0];
  if (!banner || !sources || !mit) throw new Error("the notices of @viz-js/viz have moved");
  return [
    banner.trim(),
    `The source code of these two is at:\n${[...new Set(sources)].join("\n")}`,
    "Graphviz is under the Eclipse Public License: https://graphviz.org/license/",
    "Expat is copyright Thai Open Source Software Center Ltd, Clark Cooper and the Expat maintainers.",
    `Viz.js and Expat are under the MIT License:\n\n${mit}`,
  ].join("\n\n");
}
