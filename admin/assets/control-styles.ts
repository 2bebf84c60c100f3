/** Buttons, inputs, badges, alerts and the search box of a reference. */
export const CONTROL_STYLES = `
.button {
  display: inline-flex; align-items: center; justify-content: center; gap: .375rem;
  min-height: 2.25rem; padding: 0 .875rem; border: 1px solid var(--edge); border-radius: .5rem;
  background: var(--surface); color: var(--text); box-shadow: var(--shadow);
  font: inherit; font-weight: 600; white-space: nowrap; cursor: pointer; list-style: none;
}
.button::-webkit-details-marker { display: none; }
.button:hover { background: var(--hover); text-decoration: none; }
.button.primary, .button.destroy { border-color: transparent; background: var(--accent); color: #fff; }
.button.destroy { background: #c81e1e; }
.button.primary:hover, .button.destroy:hover { filter: brightness(.92); }
.button.danger { color: var(--bad); }
.button.quiet { border-color: transparent; box-shadow: none; color: var(--muted); }
.button.quiet:not(:hover) { background: none; }
.button:disabled, .button[aria-disabled] { opacity: .45; pointer-events: none; }

input, select, textarea {
  width: 100%; min-width: 0; min-height: 2.25rem; padding: .375rem .75rem;
  border: 1px solid var(--edge); border-radius: .5rem; background: var(--surface); color: inherit;
  font: inherit; font-weight: 400;
}
select { height: 2.25rem; padding-inline: .5rem; }
textarea { display: block; min-height: 6rem; max-height: 32rem; field-sizing: content; resize: vertical; }
::placeholder { color: var(--muted); opacity: 1; }
:is(input, select, textarea):focus-visible { outline-offset: -1px; }
[type=checkbox], [type=radio] {
  width: 1rem; height: 1rem; min-height: 0; margin: 0; flex: none; vertical-align: middle;
  accent-color: var(--accent); cursor: pointer;
}
:is([type=checkbox], [type=radio]):focus-visible { outline-offset: 2px; }
[type=file] { padding: .25rem; color: var(--muted); }
::file-selector-button {
  margin-right: .625rem; padding: .1875rem .625rem; border: 0; border-radius: .375rem;
  background: var(--hover); color: var(--text); font: inherit; font-weight: 600;
}
[aria-invalid=true] { border-color: var(--bad); }

.field { position: relative; min-width: 0; margin: 0; padding: 0; border: 0; }
.field > label:not(.choice), .field > legend, .field > dt {
  display: block; margin-bottom: .375rem; padding: 0; font-weight: 600;
}
.field.checkbox { display: flex; flex-wrap: wrap; align-items: center; align-content: center; gap: 0 .5rem; }
.field.checkbox > label { margin: 0; }
.field.checkbox > :is(p, ul) { width: 100%; }
.field.fixed > dt { margin-bottom: .125rem; color: var(--muted); font-weight: 500; }
.field.fixed > dd { white-space: pre-wrap; overflow-wrap: anywhere; }
.field .open { position: absolute; top: 0; right: 0; font-size: .8125rem; }
.field .row { margin-bottom: .375rem; }
.field .row label { position: absolute; clip-path: inset(50%); }
.required { color: var(--bad); }
.help, .errors { margin-top: .375rem; color: var(--muted); font-size: .8125rem; }
.errors { padding: 0; list-style: none; color: var(--bad); font-weight: 500; }
.choice { display: inline-flex; align-items: center; gap: .5rem; min-height: 1.5rem; cursor: pointer; }
.field > .choice { margin-right: 1rem; }
.boxes { display: flex; flex-wrap: wrap; gap: .25rem 1rem; padding: .375rem 0; }
.boxes + .boxes { border-top: 1px solid var(--line); }
.boxes > span { flex: 0 0 11rem; color: var(--muted); line-height: 1.5rem; }
.boxes > div { display: flex; flex: 1 1 16rem; flex-wrap: wrap; gap: .25rem 1.25rem; }
.stored-file { display: flex; flex-wrap: wrap; align-items: center; gap: 1rem; margin-top: .375rem; }

.badge {
  display: inline-block; padding: .0625rem .5rem; border-radius: .375rem; background: var(--hover);
  color: var(--muted); font-size: .75rem; font-weight: 600; white-space: nowrap;
}
.badge.aside { margin-left: .5rem; }
.badge.hue {
  background: hsl(var(--hue) 80% var(--tint)); color: hsl(var(--hue) 70% var(--ink));
}
.hue-0 { --hue: 210; } .hue-1 { --hue: 275; } .hue-2 { --hue: 175; } .hue-3 { --hue: 25; }
.badge.good, .alert.success { background: var(--good-soft); color: var(--good); }
.badge.bad, .alert.error { background: var(--bad-soft); color: var(--bad); }
.badge.warn, .alert.warning { background: var(--warn-soft); color: var(--warn); }
.alert {
  margin-bottom: 1rem; padding: .75rem 1rem; border-radius: .625rem; background: var(--accent-soft);
  border: 1px solid color-mix(in srgb, currentColor 20%, transparent); overflow-wrap: anywhere;
}
.alert ul { margin-top: .25rem; padding-left: 1.25rem; }
.alert a { color: inherit; }
.chip, .chosen .choice {
  display: inline-flex; align-items: center; gap: .375rem; padding: .1875rem .625rem;
  border-radius: .5rem; background: var(--accent-soft); color: var(--accent-text); font-weight: 500;
}
.chip .icon { width: .875rem; height: .875rem; }
.chosen { display: flex; flex-wrap: wrap; gap: .375rem; }
.chosen:not(:empty) { margin-bottom: .5rem; }
.chosen .choice:not(:has(:checked)) { background: var(--hover); color: var(--muted); }

.picker { position: relative; }
.finder { display: flex; gap: .375rem; margin-top: .375rem; }
[role=combobox] {
  padding-right: 2rem; text-overflow: ellipsis;
  background: var(--surface) no-repeat right .5rem center / 1rem url("data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24' fill='none' stroke='%23888896' stroke-width='2' stroke-linecap='round'%3E%3Cpath d='M11 4a7 7 0 100 14 7 7 0 000-14zm5 12l4 4'/%3E%3C/svg%3E");
}
.matches {
  position: absolute; z-index: 4; inset: calc(100% + .25rem) 0 auto; padding: .25rem;
  border: 1px solid var(--line); border-radius: .625rem; background: var(--surface); box-shadow: var(--lifted);
}
.matches ul { max-height: 15rem; overflow-y: auto; padding: 0; list-style: none; }
.matches li, .matches p:not(:empty) { padding: .375rem .625rem; border-radius: .375rem; }
.matches li { cursor: pointer; }
.matches li:hover, .matches [aria-selected=true] { background: var(--accent-soft); color: var(--accent-text); }

@media (max-width: 56rem) {
  input, select, textarea { font-size: 1rem; }
}
`;
