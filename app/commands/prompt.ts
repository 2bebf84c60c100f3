import process from "node:process";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { CommandError } from "./command.ts";

export interface Prompter {
  ask(question: string, options?: { hidden?: boolean }): Promise<string>;
  close(): void;
}

/** Asks on the terminal. The terminal's own echo is off throughout, and ours only for plain answers. */
export function terminalPrompter(): Prompter {
  let isMuted = false;
  const output = new Writable({
    write(chunk, _encoding, done) {
      if (!isMuted) process.stderr.write(chunk);
      done();
    },
  });
  const reader = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  reader.on("SIGINT", () => reader.close());
  const lines = reader[Symbol.asyncIterator]();
  return {
    async ask(question, { hidden = false } = {}) {
      isMuted = hidden;
      if (hidden) process.stderr.write(question);
      reader.setPrompt(question);
      reader.prompt();
      const { done, value } = await lines.next();
      isMuted = true;
      if (hidden || done) process.stderr.write("\n");
      if (done) throw new CommandError("Stopped: nothing was changed");
      return value;
    },
    close: () => reader.close(),
  };
}

/** The first line of standard input. */
export async function readInputLine(): Promise<string> {
  for await (const line of createInterface({ input: process.stdin, terminal: false })) {
    // Text in another encoding would become a password that nobody can type.
    if (line.includes("\0") || line.includes("\uFFFD")) {
      throw new CommandError("Cannot read standard input: it is not UTF-8");
    }
    return line.replace(/^\uFEFF/, "");
  }
  return "";
}
