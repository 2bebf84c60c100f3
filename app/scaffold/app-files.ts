/** The files of a new app, by their paths inside its folder. */
export function appFiles(name: string): Record<string, string> {
  const model = name.replace(/(?:^|_+)(.?)/g, (_, letter) => letter.toUpperCase()) + "Item";
  return {
    "models.ts": `import { field, model } from "@crax/crax";

export const ${model} = model("${model}", {
  title: field.string(200),
});
`,
    "routes.ts": `import { type CraxState, render, Router } from "@crax/crax";
import { ${model} } from "./models.ts";

const router = new Router<CraxState>();

router.get("/", async (_request, info) => {
  const items = await ${model}.query.limit(50).all();
  return render(info, "${name}/index.vto", { items });
}, { name: "index" });

export default router;
`,
    [`templates/${name}/index.vto`]: `<!doctype html>
<title>${name}</title>
<h1>${name}</h1>
<ul>
  {{ for item of items }}
    <li>{{ item.title }}</li>
  {{ /for }}
</ul>
`,
  };
}
