import type { AdminAction, AdminPage } from "@crax/admin";
import { cancelJob, jobCounts, type JobRow, type JobState, retryJob } from "@crax/jobs";
import type { UserRow } from "../users/user.ts";
import type { Options } from "./options.ts";

function forEachJob(
  act: (id: string) => Promise<boolean>,
  { label, done }: { label: string; done: string },
): AdminAction<JobRow, UserRow> {
  return {
    label,
    async run({ rows }) {
      let count = 0;
      for (const { id } of rows) if (await act(id)) count++;
      const rest = count < rows.length ? " The state of the rest does not allow it." : "";
      return `${done} ${count} of ${rows.length}.${rest}`;
    },
  };
}

export const jobOptions: Options<JobRow> = {
  label: "Job",
  section: "Jobs",
  title: "name",
  list: ["name", "queue", "state", "attempts", "run_at", "error"],
  search: ["name", "queue", "error"],
  filters: ["state", "run_at"],
  // The input of a mail is the whole message, with any link that resets a password.
  secret: ["input", "context", "unique_key"],
  allow: [],
  actions: {
    retry: forEachJob(retryJob, { label: "Retry", done: "Retried" }),
    cancel: forEachJob(cancelJob, { label: "Cancel", done: "Cancelled" }),
  },
};

const STATES: readonly JobState[] = [
  "scheduled",
  "ready",
  "relayed",
  "running",
  "failed",
  "cancelled",
  "done",
];

export const queuesPage: AdminPage<UserRow> = {
  path: "crax_queues",
  label: "Queues",
  section: "Jobs",
  permission: "crax_job.view",
  async render({ html }) {
    const counts = await jobCounts();
    if (counts.length === 0) {
      return html`
        <div class="card">
          <p class="card-body muted">No job is waiting or has failed.</p>
        </div>
      `;
    }
    function cell(queue: string, state: JobState) {
      const count = counts.find((each) => each.queue === queue && each.state === state)?.count;
      if (!count) return html`<td class="muted">0</td>`;
      const query = new URLSearchParams({ "f.state": state, "f.queue": queue });
      return html`<td><a href="../crax_job/?${query}">${count}</a></td>`;
    }
    const heads = STATES.map((state) =>
      html`<th scope="col">${state[0]!.toUpperCase() + state.slice(1)}</th>`
    );
    const rows = [...new Set(counts.map(({ queue }) => queue))].map((queue) =>
      html`<tr><th scope="row">${queue}</th>${STATES.map((state) => cell(queue, state))}</tr>`
    );
    return html`
      <div class="card">
        <div class="scroll" tabindex="0" role="region" aria-label="Queues">
          <table>
            <thead>
              <tr><th scope="col">Queue</th>${heads}</tr>
            </thead>
            <tbody>${rows}</tbody>
          </table>
        </div>
      </div>
    `;
  },
};
