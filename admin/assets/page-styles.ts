/** Cards, tables, filters, forms and the overview. */
export const PAGE_STYLES = `
.card {
  margin-bottom: 1.25rem; border: 1px solid var(--line); border-radius: .75rem;
  background: var(--surface); box-shadow: var(--shadow);
}
.card.narrow { max-width: 42rem; }
.card-head, .card-foot {
  display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between;
  gap: .5rem 1rem; padding: .875rem 1.25rem;
}
.card-head:not(:last-child) { border-bottom: 1px solid var(--line); }
.card-foot { padding-block: .75rem; border-top: 1px solid var(--line); }
.card-body { padding: 1.25rem; }
.card-body > * + * { margin-top: .875rem; }
.card-body > .alert:last-of-type { margin-bottom: 0; }
.prose ul { padding-left: 1.25rem; overflow-wrap: anywhere; }
.prose li { margin-top: .25rem; }
.empty { display: grid; justify-items: center; gap: .375rem; padding: 3.5rem 1.25rem; text-align: center; }
.empty > .icon {
  width: 3rem; height: 3rem; margin-bottom: .5rem; padding: .75rem; border-radius: 50%;
  background: var(--hover); color: var(--muted);
}
.empty p { margin-bottom: .75rem; color: var(--muted); }
.toolbar ~ .empty { border-top: 1px solid var(--line); }

.scroll { position: relative; overflow-x: auto; outline-offset: -2px; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .625rem .75rem; text-align: left; }
tr > :first-child { padding-left: 1.25rem; }
tr > :last-child { padding-right: 1.25rem; }
tbody tr, .rows thead { border-top: 1px solid var(--line); }
thead { background: var(--sunken); color: var(--muted); font-size: .8125rem; white-space: nowrap; }
th { font-weight: 600; }
thead a { display: inline-flex; align-items: center; gap: .25rem; color: inherit; }
thead .icon { width: .875rem; height: .875rem; }
[aria-sort] { color: var(--text); }
.card > .scroll:first-child { border-radius: .75rem; }
.rows tbody :is(th, td) { max-width: 24rem; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.rows tbody td a:not(:hover) { color: inherit; text-decoration: underline var(--edge); text-underline-offset: .2em; }
.rows tbody tr:hover { background: var(--sunken); }
.rows tbody tr:has(:checked) { background: var(--accent-soft); }
.rows .number { text-align: right; }
.rows .tick { width: 1px; padding-right: .25rem; text-overflow: clip; }
.changes { table-layout: fixed; min-width: 20rem; }
.changes tbody :is(th, td) { vertical-align: top; white-space: pre-wrap; overflow-wrap: anywhere; }
.changes thead th:first-child { width: 24%; }

.toolbar { position: relative; display: flex; justify-content: space-between; gap: .5rem; padding: .875rem 1.25rem; }
.search { position: relative; display: flex; flex: 0 1 26rem; gap: .5rem; }
.search > .icon { position: absolute; top: .5625rem; left: .625rem; color: var(--muted); }
.search input { padding-left: 2.125rem; }
.panel {
  position: absolute; z-index: 3; top: calc(100% - .375rem); right: 1.25rem; display: grid; gap: 1rem;
  width: min(24rem, 100% - 2.5rem); padding: 1.25rem; border: 1px solid var(--line);
  border-radius: .75rem; background: var(--surface); box-shadow: var(--lifted);
}
.range > div { display: flex; align-items: center; gap: .5rem; }
.chips { display: flex; flex-wrap: wrap; gap: .5rem; padding: 0 1.25rem .875rem; }
.bulk {
  display: flex; flex-wrap: wrap; align-items: center; gap: .5rem 1.25rem; padding: .5rem 1.25rem;
  border-top: 1px solid var(--line);
}
.bulk .tools { margin-left: auto; }
.bulk .button, .pager .button { min-height: 2rem; padding: 0 .75rem; font-size: .8125rem; }

.grid { display: grid; grid-template-columns: 1fr 1fr; gap: 1.25rem 1.5rem; }
.grid > :is(.textarea, .checkboxes) { grid-column: 1 / -1; }
.inline-row { padding: 1rem 1.25rem 1.25rem; }
.inline-row + .inline-row { border-top: 1px solid var(--line); }
.inline-row .grid { grid-template-columns: repeat(auto-fit, minmax(11rem, 1fr)); gap: .875rem 1rem; }
.inline-row textarea { min-height: 3.75rem; }
.inline-row:has(.inline-head :checked) { background: var(--bad-soft); }
.inline-head { display: flex; align-items: center; justify-content: space-between; gap: 1rem; margin-bottom: .625rem; }
.inline-head, .inline-row .field > :is(label, legend) { color: var(--muted); font-size: .8125rem; }
.pinned { position: sticky; z-index: 2; bottom: 0; margin: -.5rem -.25rem 0; padding: .75rem .25rem; background: var(--page); }

.import .choice { display: flex; }
.import td { vertical-align: baseline; }
.import td:not(:last-child) { width: 1px; white-space: nowrap; }
.import td ul { display: flex; flex-wrap: wrap; gap: 0 1.25rem; min-width: 12rem; padding: 0; list-style: none; overflow-wrap: anywhere; }
.import td .error { display: block; color: var(--bad); }

.overview { display: flex; flex-wrap: wrap; align-items: start; gap: 0 2rem; }
.overview > div { flex: 3 1 32rem; }
.overview > section { flex: 1 1 19rem; min-width: 0; }
.overview h2 { margin-bottom: .75rem; }
.tiles {
  display: grid; grid-template-columns: repeat(auto-fill, minmax(15rem, 1fr)); gap: .75rem;
  margin-bottom: 1.75rem; padding: 0; list-style: none;
}
.tile { display: flex; align-items: center; margin: 0; padding-right: .5rem; }
.tile:hover { border-color: var(--edge); }
.tile > a:first-child {
  display: flex; flex: 1; align-items: center; gap: .75rem; padding: .875rem 1rem;
  color: inherit; font-weight: 600; text-decoration: none;
}
.initial { width: 2.25rem; height: 2.25rem; border-radius: .5rem; }
.entry { display: flex; align-items: baseline; gap: .75rem; overflow-wrap: anywhere; }
.entry .badge { min-width: 4.5rem; flex: none; text-align: center; }
.entry a { font-weight: 600; }
.entry p { font-size: .8125rem; }
.feed .entry { padding: .75rem 1rem; }
.feed .entry + .entry { border-top: 1px solid var(--line); }

@media (max-width: 40rem) {
  .grid { grid-template-columns: minmax(0, 1fr); }
  .search .button { display: none; }
  .rows tbody :is(th, td) { max-width: 14rem; }
  .pinned { position: static; }
}
`;
