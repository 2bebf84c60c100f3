import type { Refusal } from "../access/refusal.ts";
import { html, type Markup } from "./html.ts";
import { alertBox, bullets } from "./parts.ts";

export function refusalBox(refusal: Refusal | undefined): Markup | undefined {
  const messages = refusal?.issues.map(({ message }) => message);
  return messages && alertBox("error", "Nothing was changed.", bullets(messages));
}

/** A question whose button posts to the same address. Without a button, it only leads back. */
export function confirmation({ content, button, cancel }: {
  content: unknown;
  button: { label: string; tone: "primary" | "destroy" } | undefined;
  cancel: string;
}): Markup {
  return html`
    <form class="card narrow" method="post">
      <div class="card-body prose">${content}</div>
      <div class="card-foot">
        <div class="form-actions">
        ${button && html`<button class="button ${button.tone}">${button.label}</button>`}
        <a class="button" href="${cancel}">${button ? "Cancel" : "Go back"}</a></div>
      </div>
    </form>
  `;
}
