import { parseArgs } from "node:util";
import { SUITES } from "../report/results.ts";
import { type RuntimeName, RUNTIMES, SetupError } from "./machine.ts";
import { RELEASE } from "./release.ts";
import { CONTESTANTS } from "./roster.ts";
import { WORKLOADS } from "./workloads.ts";

const RUNTIME_NAMES = Object.keys(RUNTIMES) as RuntimeName[];
const namesOf = (items: readonly { name: string }[]) => items.map(({ name }) => name);

export const USAGE = `Usage: deno task bench [options]

Select, with commas between names. The default is everything, in about 30 minutes.
  -s, --suites        ${SUITES.join(", ")} (with -w or -c: http alone)
  -r, --runtimes      ${RUNTIME_NAMES.join(", ")}
  -w, --workloads     ${namesOf(WORKLOADS).join(", ")}
  -c, --contestants   ${namesOf(CONTESTANTS).join(", ")}
      --release       The commit that the "release" contestants run. Default ${RELEASE}.
      --rounds        Interleaved rounds. Default 12.
      --starts        Times that each HTTP server is started, to share the rounds. Default 3.
      --seconds       Of load on a server in each round. Default 0.3.
      --warmup        Seconds of load before the first round, and more for pages. Default 1.5.

Results. Each run is kept in bench/results/latest.json.
      --merge         Also put this run's cells into saved.json, and print all of those.
      --write         Merge, then fill docs/performance.md.
      --saved         Measure nothing: print saved.json, or write it with --write.
                      With --merge, first put latest.json into it.

Profile. Servers run in bench/results, so their profiles land there.
      --flags=FLAGS   Give the runtime these flags, with spaces between.
      --serve         Keep one server running, and print its process id and wrk command.

  deno task bench -r node -w zod -c bare,crax,fastify
  deno task bench -c release,crax --rounds 36 --starts 12
  deno task bench -r node -w zod -c crax --rounds 1 --seconds 10 --flags=--cpu-prof
  deno task bench -r node -w zod -c crax --serve --flags=--perf-basic-prof

It needs Linux, two cores, wrk, taskset and npm. The workloads page, site and member and the
database suite make a throwaway database on the server at CRAX_TEST_POSTGRES_URL.`;

function choose<Name extends string>(
  flag: string,
  given: string | undefined,
  known: readonly Name[],
) {
  const names = given?.split(",") ?? known;
  const unknown = names.find((name) => !known.includes(name as Name));
  if (unknown === undefined) return known.filter((name) => names.includes(name));
  throw new SetupError(`Cannot use --${flag} "${unknown}": choose from ${known.join(", ")}`);
}

function amount(flag: string, given: string, least: number): number {
  const value = Number(given);
  if (value >= least && value <= 600) return value;
  throw new SetupError(`Cannot use --${flag} "${given}": give a number from ${least} to 600`);
}

function parse(args: string[]) {
  try {
    return parseArgs({
      args,
      options: {
        suites: { type: "string", short: "s" },
        runtimes: { type: "string", short: "r" },
        workloads: { type: "string", short: "w" },
        contestants: { type: "string", short: "c" },
        release: { type: "string", default: RELEASE },
        rounds: { type: "string", default: "12" },
        starts: { type: "string", default: "3" },
        seconds: { type: "string", default: "0.3" },
        warmup: { type: "string", default: "1.5" },
        flags: { type: "string", default: "" },
        merge: { type: "boolean" },
        write: { type: "boolean" },
        saved: { type: "boolean" },
        serve: { type: "boolean" },
        help: { type: "boolean", short: "h" },
      },
    }).values;
  } catch (error) {
    throw new SetupError(`Cannot read the options: ${(error as Error).message}. See --help`);
  }
}

export type Options = ReturnType<typeof readOptions>;

export function readOptions(args: string[]) {
  const given = parse(args);
  const onlyHttp = given.workloads || given.contestants || given.serve ? "http" : undefined;
  const workloads = choose("workloads", given.workloads, namesOf(WORKLOADS));
  const contestants = choose("contestants", given.contestants, namesOf(CONTESTANTS));
  if (given.flags && (given.merge || given.write)) {
    throw new SetupError("Cannot save a run with --flags: they change what is measured");
  }
  return {
    ...given,
    suites: choose("suites", given.suites ?? onlyHttp, SUITES),
    runtimes: choose("runtimes", given.runtimes, RUNTIME_NAMES),
    workloads: WORKLOADS.filter(({ name }) => workloads.includes(name)),
    contestants: CONTESTANTS.filter(({ name, role }) =>
      contestants.includes(name) && (role !== "baseline" || given.contestants)
    ),
    rounds: Math.floor(amount("rounds", given.rounds, 1)),
    starts: Math.floor(amount("starts", given.starts, 1)),
    seconds: amount("seconds", given.seconds, 0.2),
    warmup: amount("warmup", given.warmup, 0.2),
    flags: given.flags.split(" ").filter(Boolean),
  };
}
