/** A run that began this soon before a database crashed may not have been recorded. */
const UNRECORDED = 2_000;

/** Whether a fault can have cut this run off, or kept its result from being stored. */
function isExplained(run, next, faults) {
  return faults.some(({ kind, pid, start, end }) => {
    if (kind === "database") return start - UNRECORDED <= run.time && run.time <= end;
    // Redis holds no results, and a worker that stops in good order finishes its jobs.
    return (kind === "kill" || kind === "freeze") && pid === run.pid &&
      start - UNRECORDED <= run.time && start <= next.time;
  });
}

/** Compares the ledger's lines with the orders that were committed. */
export function verdictOf(ledger, committed, faults) {
  const lines = ledger.trim().split("\n").map((line) => line.split(" ").map(Number));
  const runs = Map.groupBy(
    // A frozen worker may begin its attempt after the one that replaced it.
    lines.map(([number, pid, time, attempt]) => ({ number, pid, time, attempt })).sort((a, b) =>
      a.attempt - b.attempt || a.time - b.time
    ),
    ({ number }) => number,
  );
  const repeats = [...runs.values()].flatMap((all) =>
    all.slice(1).map((next, at) => [all[at], next])
  );
  const unexplained = repeats.filter(([run, next]) => !isExplained(run, next, faults));
  if (unexplained.length > 0) console.error(unexplained.slice(0, 10), faults);
  return {
    committed: committed.size,
    lost: [...committed].filter((number) => !runs.has(number)).length,
    "rolled back, yet run": [...runs.keys()].filter((number) => !committed.has(number)).length,
    "run again": repeats.length,
    "without a fault": unexplained.length,
    "longest wait to run again, s": Math.max(0, ...repeats.map(([a, b]) => b.time - a.time)) / 1000,
  };
}
