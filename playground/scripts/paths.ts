import { fileURLToPath } from "node:url";

const fromHere = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export const repository = fromHere("../..");
export const playground = fromHere("..");
export const site = fromHere("../site");
