import { MAX_ISSUES } from "../reading.ts";

const SPENT: unique symbol = Symbol("issues");

interface Issue {
  code?: string;
  message?: string;
  continue?: boolean | undefined;
  /** For a union, the issues of each alternative. */
  errors?: Issue[][];
}

interface Payload {
  value: unknown;
  issues: Issue[];
}

/** What Zod passes through one validation. */
interface Context {
  [SPENT]?: number;
}

export type Run = (payload: Payload, context: Context) => Payload | Promise<Payload>;

/** One pass over the items of a list or a record. */
interface Pass {
  readonly payload: Payload;
  /** How many issues there were before it began. */
  readonly start: number;
  /** How many issues came from asynchronous items. */
  late: number;
  hasStopped: boolean;
}

/** Watches the loop of one list or record. Zod starts all items before it awaits any. */
export class Loop {
  readonly #isForgivable: (code: string | undefined) => boolean;
  #pass: Pass | undefined;

  constructor(isForgivable: (code: string | undefined) => boolean) {
    this.#isForgivable = isForgivable;
  }

  around(run: Run): Run {
    return (payload, context) => {
      const outer = this.#pass;
      this.#pass = { payload, start: payload.issues.length, late: 0, hasStopped: false };
      try {
        return run(payload, context);
      } finally {
        this.#pass = outer;
      }
    };
  }

  guard(run: Run): Run {
    return (payload, context) => {
      const pass = this.#pass;
      if (pass && (pass.hasStopped ||= this.#stops(pass, context))) return payload;
      const result = run(payload, context);
      if (result instanceof Promise) {
        return pass ? result.then((late) => limit(late, pass)) : result;
      }
      if (result.issues.length > 0) context[SPENT] = (context[SPENT] ?? 0) + count(result.issues);
      return result;
    };
  }

  #stops({ payload: { issues }, start }: Pass, context: Context): boolean {
    const own = issues.length - start;
    // What inner lists and refused alternatives found is counted too, some of it more than once.
    if (own === 0 || own < MAX_ISSUES && (context[SPENT] ?? 0) < 4 * MAX_ISSUES) return false;
    if (this.#isForgivable(issues.at(-1)!.code)) return false;
    abort(issues);
    return true;
  }
}

function count(issues: Issue[]): number {
  return issues.reduce((sum, { errors }) => sum + 1 + (errors ? count(errors.flat()) : 0), 0);
}

/** Keeps later refinements and transforms from the items that were passed over. */
function abort(issues: Issue[]): void {
  const last = issues.at(-1)!;
  if (last.continue) last.continue = undefined;
  // Unknown keys alone do not stop a pipe.
  if (last.code !== "unrecognized_keys") return;
  issues.push({ code: "custom", message: "The items that follow were not checked" });
}

function limit(result: Payload, pass: Pass): Payload {
  if (result.issues.length === 0) return result;
  if (pass.late >= MAX_ISSUES) return { ...result, issues: [] };
  if ((pass.late += result.issues.length) >= MAX_ISSUES) abort(result.issues);
  return result;
}
