/** Colours, type, the sidebar and the head of each page. */
export const FRAME_STYLES = `
:root {
  color-scheme: light dark;
  --page: #f7f7f9; --surface: #fff; --sunken: #fafafb; --hover: #f0f0f4;
  --line: #e5e5ea; --edge: #c5c6d0; --text: #18181f; --muted: #5f6070;
  --accent: #4f46e5; --accent-text: #4338ca; --accent-soft: #eef0ff;
  --good: #166534; --good-soft: #e3f8ea; --bad: #b91c1c; --bad-soft: #feefef;
  --warn: #854d0e; --warn-soft: #fef6dc; --tint: 94%; --ink: 25%;
  --shadow: 0 1px 2px #1018280d; --lifted: 0 12px 32px #10182826;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0e0e12; --surface: #18181e; --sunken: #1c1c23; --hover: #26262f;
    --line: #2a2a34; --edge: #484856; --text: #ededf2; --muted: #a3a4b3;
    --accent: #5b54ec; --accent-text: #a9b1fd; --accent-soft: #24244a;
    --good: #7ee2a3; --good-soft: #143020; --bad: #fca5a5; --bad-soft: #3a1a1c;
    --warn: #fbd37a; --warn-soft: #352a10; --shadow: none; --lifted: 0 12px 32px #000a;
    --tint: 15%; --ink: 80%;
  }
}
*, ::before, ::after { box-sizing: border-box; }
[hidden] { display: none !important; }
html { scroll-padding-block: 5rem; }
body {
  margin: 0; background: var(--page); color: var(--text);
  font: .875rem/1.5 Inter, -apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Noto Sans", Arial, sans-serif;
}
h1, h2, h3, p, ul, ol, dl, dd { margin: 0; }
h1 { font-size: 1.625rem; line-height: 1.25; letter-spacing: -.02em; overflow-wrap: anywhere; }
h2 { font-size: 1rem; font-weight: 600; }
h3 { font-size: .875rem; font-weight: 600; }
a { color: var(--accent-text); text-decoration: none; }
a:hover, .prose a:not(.button), .alert a { text-decoration: underline; }
code { font: .8125rem ui-monospace, Menlo, Consolas, monospace; }
:focus-visible { outline: 2px solid var(--accent-text); outline-offset: 2px; }
main:focus-visible { outline: none; }
.muted { color: var(--muted); }
.icon {
  width: 1.125rem; height: 1.125rem; flex: none; fill: none; stroke: currentColor;
  stroke-width: 1.8; stroke-linecap: round; stroke-linejoin: round;
}
.unseen, .skip:not(:focus) {
  position: absolute; width: 1px; height: 1px; padding: 0; border: 0; overflow: hidden;
  clip-path: inset(50%); white-space: nowrap;
}
.skip {
  position: fixed; z-index: 9; top: .5rem; left: .5rem; padding: .5rem 1rem;
  background: var(--surface); border-radius: .5rem;
}

.sidebar {
  position: fixed; inset: 0 auto 0 0; width: 15rem; display: flex; flex-direction: column;
  background: var(--surface); border-right: 1px solid var(--line);
}
.brand {
  display: flex; align-items: center; gap: .625rem; padding: 1.125rem 1.25rem;
  color: inherit; font-size: 1rem; font-weight: 700;
}
.brand img { width: 1.75rem; height: 1.75rem; }
.wide-menu { flex: 1; min-height: 0; display: flex; flex-direction: column; }
.narrow-menu { display: none; }
.sidebar nav { flex: 1; overflow-y: auto; padding: .25rem .75rem 1rem; }
.sidebar ul { list-style: none; padding: 0; }
.sidebar nav a {
  display: flex; align-items: center; gap: .625rem; margin-bottom: 1px; padding: .4375rem .625rem;
  border-radius: .5rem; color: inherit; font-weight: 500;
}
.sidebar a:hover { text-decoration: none; }
.sidebar nav a:hover { background: var(--hover); }
.sidebar nav a[aria-current] { background: var(--accent-soft); color: var(--accent-text); font-weight: 600; }
.section {
  padding: 1.125rem .625rem .375rem; color: var(--muted); font-size: .6875rem; font-weight: 600;
  letter-spacing: .06em; text-transform: uppercase;
}
.account {
  display: flex; align-items: center; gap: .625rem; padding: .75rem .75rem .75rem 1.25rem;
  border-top: 1px solid var(--line);
}
.avatar, .initial {
  display: grid; place-items: center; flex: none; width: 2rem; height: 2rem; border-radius: 50%;
  background: var(--accent-soft); color: var(--accent-text); font-weight: 600; text-transform: uppercase;
}
.who { flex: 1; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; font-weight: 500; }

main { margin-left: 15rem; padding: 1.75rem 2rem 3rem; }
main.lone { max-width: 28rem; margin: 15vh auto; }
.page-head {
  display: flex; flex-wrap: wrap; align-items: end; justify-content: space-between;
  gap: .75rem 1.5rem; margin-bottom: 1.25rem;
}
main:has(> .editor) { max-width: 64rem; }
.crumbs ol { display: flex; flex-wrap: wrap; list-style: none; padding: 0 0 .25rem; }
.crumbs a { color: var(--muted); font-weight: 500; }
.crumbs li::after { content: "/"; padding: 0 .5rem; color: var(--edge); }
.tools, .form-actions, .pager { display: flex; flex-wrap: wrap; align-items: center; gap: .5rem; }

@media (max-width: 56rem) {
  .sidebar {
    position: sticky; z-index: 5; top: 0; width: auto; flex-direction: row; align-items: center;
    justify-content: space-between; padding-right: 1rem; border: 0; border-bottom: 1px solid var(--line);
  }
  .brand { padding: .75rem 1rem; }
  .wide-menu { display: none; }
  .narrow-menu { display: block; }
  .narrow-menu > div {
    position: absolute; inset: 100% 0 auto; max-height: 80vh; overflow-y: auto; padding-top: .5rem;
    background: var(--surface); border-block: 1px solid var(--line); box-shadow: var(--lifted);
  }
  .sidebar nav a { padding-block: .625rem; }
  main { margin: 0; padding: 1.25rem 1rem 2rem; }
  h1 { font-size: 1.375rem; }
}
`;
