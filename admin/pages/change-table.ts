import { html, type Markup } from "./html.ts";

export function changeLine(label: string, values: readonly unknown[]): Markup {
  const cells = values.map((value) => html`<td>${value}</td>`);
  return html`<tr><th scope="row">${label}</th>${cells}</tr>`;
}

/** Fields down the side, and a column for each version of their values. */
export function changeTable(versions: readonly string[], lines: readonly Markup[]): Markup {
  const headings = ["Field", ...versions].map((text) => html`<th scope="col">${text}</th>`);
  return html`
    <table class="changes">
      <thead>
        <tr>${headings}</tr>
      </thead>
      <tbody>${lines}</tbody>
    </table>
  `;
}
