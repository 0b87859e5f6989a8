// The main module of a shell's process. The caller imports it too, to learn where it is in this kind of install.
export const CHILD_ENTRY: string = import.meta.url;

if (import.meta.main) (await import("./child.ts")).serve();
