import process from "node:process";

/** Where a command writes, and how it asks. */
export interface MigrationTerminal {
  /** Writes a line of ordinary output. */
  print(line: string): void;
  /** Writes a warning or an error. */
  warn(line: string): void;
  /** Asks for a line. Absent when nobody can answer; gives `undefined` when input ends. */
  ask?(question: string): Promise<string | undefined>;
}

/** The process's own streams. It asks only when input is a terminal. */
export function processTerminal(): MigrationTerminal & { close(): void } {
  let reader: { close(): void } | undefined;
  let lines: AsyncIterator<string> | undefined;
  async function ask(question: string): Promise<string | undefined> {
    if (!lines) {
      const { createInterface } = await import("node:readline");
      const created = createInterface({ input: process.stdin, terminal: false });
      reader = created;
      lines = created[Symbol.asyncIterator]();
    }
    process.stdout.write(`${question} `);
    return (await lines.next()).value;
  }
  return {
    print: (line) => console.log(line),
    warn: (line) => console.error(line),
    ask: process.stdin.isTTY ? ask : undefined,
    close: () => reader?.close(),
  };
}
