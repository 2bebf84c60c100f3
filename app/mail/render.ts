import type { MailMessage } from "@crax/mail";
import { type TemplateEngine, templates, type TemplatesOptions } from "@crax/views";
import { foldersOf } from "../parts/folders.ts";
import { optionsOf, type Project } from "../settings/project.ts";
import type { TemplatedMail } from "./send-mail.ts";

function engineOf(project: Project, filters?: TemplatesOptions["filters"]): TemplateEngine {
  const { config } = project;
  const options = optionsOf(config, "templates");
  return templates({
    debug: config.debug,
    ...options,
    filters: { ...options.filters, ...filters },
    directories: foldersOf(project, "templates"),
  }).engine;
}

/** Gives the function that turns a message's templates into its bodies. */
export function mailRenderer(project: Project): (message: TemplatedMail) => Promise<MailMessage> {
  const engines = {
    html: engineOf(project),
    text: engineOf(project, { escape: (value: unknown) => String(value ?? "") }),
  };
  return async ({ templates: names = {}, data, ...message }) => {
    const bodies: { text?: string; html?: string } = {};
    for (const [key, name] of Object.entries(names)) {
      if (key !== "text" && key !== "html") {
        throw new TypeError(
          'Cannot send mail: "templates" must be an object with "text" or "html"',
        );
      }
      if (name === undefined) continue;
      if (message[key] !== undefined) {
        throw new TypeError(`Cannot send mail: it has both "${key}" and "templates.${key}"`);
      }
      bodies[key] = await engines[key].render(name, data);
    }
    return { ...message, ...bodies };
  };
}
