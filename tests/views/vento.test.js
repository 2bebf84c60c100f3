import assert from "node:assert/strict";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { TemplateError, ventoEngine } from "@crax/views";
import { inFolder } from "./fixtures.js";

const PARTS = {
  "layout.vto": "{{ content }}{{ side }}",
  "titled.vto": "{{ title }}",
  "part.vto": "{{ dish }}",
  "macros.vto":
    "{{ export function show(x) }}{{ x }}{{ /export }}{{ export block }}{{ dish }}{{ /export }}",
};

/** A test body that gets a function to render source text as page.vto, and the folder. */
const withSource = (use, options) =>
  inFolder(PARTS, (directories) => {
    const engine = ventoEngine({ directories, debug: true, ...options });
    return use((source, data) => {
      writeFileSync(join(directories, "page.vto"), source);
      return engine.render("page.vto", data);
    }, directories);
  });

test(
  "a value is escaped exactly once, whichever way it takes",
  withSource(async (show) => {
    for (
      const source of [
        "{{ dish }}",
        "{{ echo dish }}",
        "{{ dish |> escape }}",
        '{{ layout "layout.vto" }}{{ dish }}{{ /layout }}',
        '{{ layout "layout.vto" }}{{ slot side }}{{ dish }}{{ /slot }}{{ /layout }}',
        '{{ layout "titled.vto" { title: dish } }}{{ /layout }}',
        '{{ include "part.vto" }}',
        "{{ function show(x) }}{{ x }}{{ /function }}{{ show(dish) }}",
        '{{ import { show } from "macros.vto" }}{{ show(dish) }}',
        '{{ import { block } from "macros.vto" }}{{ block }}',
        "{{ set kept }}{{ dish }}{{ /set }}{{ kept }}",
        "{{- set kept |> trim -}} {{ dish }} {{- /set }}{{ kept }}",
        "{{ default kept }}{{ dish }}{{ /default }}{{ kept }}",
        "{{ set kept = dish }}{{ kept }}",
        '{{ set kept |> replace("x", dish) }}x{{ /set }}{{ kept }}',
        "{{ same(dish) }}",
        "{{ await later(dish) }}",
        "{{ dish |> same }}",
        "{{ [dish] }}",
      ]
    ) {
      assert.equal(
        await show(source, { dish: "Fish & <Chips>" }),
        "Fish &amp; &lt;Chips&gt;",
        source,
      );
    }
    assert.equal(await show('<a title="{{ x }}">', { x: `"'` }), '<a title="&quot;&#39;">');
    assert.equal(
      await show("{{ x |> safe }} {{ x }}", { x: "<b>{{ 1 }}" }),
      "<b>{{ 1 }} &lt;b&gt;{{ 1 }}",
    );
  }, {
    functions: { same: (x) => x, later: (x) => Promise.resolve(x) },
    filters: { same: (x) => x },
  }),
);

test(
  "zero and false are printed, null and undefined are not",
  withSource(async (show) => {
    assert.equal(
      await show("{{ 0 }} {{ false }} {{ 0n }} [{{ null }}{{ absent }}]"),
      "0 false 0 []",
    );
    assert.equal(await show("{{ set kept }}{{ /set }}{{ if kept }}full{{ /if }}"), "");
  }),
);

test(
  "the json filter is safe in a script",
  withSource(async (show) => {
    const value = { text: "</script><!-- ' &" };
    const output = await show("{{ value |> json |> safe }}", { value });
    assert.doesNotMatch(output, /[<>&']/);
    assert.deepEqual(JSON.parse(output), value);
  }),
);

test(
  "data may be named like a runtime's globals",
  withSource(async (show) => {
    const source =
      "{{ location }} {{ process }} {{ performance }} [{{ alert }}{{ navigator }}] {{ Math.max(1, 2) }}";
    assert.equal(
      await show(source, { location: "a", process: "b", performance: "c" }),
      "a b c [] 2",
    );
  }),
);

test(
  "Vento plugins are applied",
  withSource(async (show) => {
    assert.equal(await show("{{ 2 |> double }}"), "4");
  }, { plugins: [(environment) => environment.filters.double = (n) => 2 * n] }),
);

test(
  "an error gives the file and line, in a partial too",
  withSource(async (show, folder) => {
    const file = join(folder, "part.vto");
    for (
      const [tag, reason] of [
        ["{{ absent.name }}", /undefined/],
        ["{{ fail() }}", /out of stock/],
        ["{{ Promise.resolve(1) }}", /"await"/],
        ["{{ 1 |> absent }}", /"absent"/],
        ['{{ include "absent.vto" }}', /"absent.vto" is in none of/],
        ["{{ 1 +* 2 }}", /./],
        ["{{ if 1 +* 2 }}{{ /if }}", /./],
        ["{{ if true }}", /Missing closing tag/],
      ]
    ) {
      writeFileSync(
        file,
        `{{# a #}}{{# b #}}{{ for n of 2 }}{{ n }}{{ /for }}\r\nline two\n${tag}\n`,
      );
      await assert.rejects(show('\n{{ include "part.vto" }}'), (error) => {
        assert.ok(error instanceof TemplateError);
        assert.deepEqual([error.file, error.line], [file, 3], tag);
        assert.ok(error.message.endsWith(`(${file}:3)`));
        assert.match(error.message, reason);
        return true;
      });
    }
  }, { functions: { fail: () => assert.fail("out of stock") } }),
);

const FOLDERS = {
  "site/page.vto": '\ufeffsite {{ include "shop/list.vto" }}',
  "site/shop/row.vto": "\ufeffsite row",
  "app/page.vto": "app",
  "app/shop/list.vto": '{{ include "./row.vto" }}, {{ include "../foot.vto" }}',
  "app/shop/row.vto": "app row",
  "app/foot.vto": "foot",
  "app/include.vto": "{{ include name }}",
  "app/latin.vto": Uint8Array.of(0xe9),
  "app-old/secret.vto": "secret",
};

test(
  "folders are searched in order, for relative names too",
  inFolder(FOLDERS, async (folder) => {
    const directories = [
      join(folder, "absent"),
      pathToFileURL(join(folder, "site")),
      join(folder, "app"),
    ];
    const engine = ventoEngine({ directories });
    assert.equal(await engine.render("page.vto"), "site site row, foot");
    assert.equal(await engine.render("/foot.vto"), "foot");
    await assert.rejects(engine.render("shop"), /"shop" is in none of \[.*absent, .*site, .*app\]/);
    await assert.rejects(engine.render("latin.vto"), /latin.vto is not UTF-8/);
  }),
);

test(
  "names never leave their folders",
  inFolder(FOLDERS, async (folder) => {
    const secret = join(folder, "app-old/secret.vto");
    symlinkSync(secret, join(folder, "app/link.vto"));
    const engine = ventoEngine({ directories: join(folder, "app") });
    const names = [
      "../app-old/secret.vto",
      "shop/../../app-old/secret.vto",
      "/../app-old/secret.vto",
    ];
    for (
      const name of [
        ...names,
        secret,
        "link.vto",
        "..\\app-old\\secret.vto",
        "foot.vto\0",
        "foot.vto?1",
        "",
        undefined,
      ]
    ) {
      await assert.rejects(engine.render(name), TemplateError, name);
      await assert.rejects(engine.render("include.vto", { name }), TemplateError, name);
    }
  }),
);

test(
  "templates are cached, except in debug mode, and a miss is not",
  inFolder(FOLDERS, async (folder) => {
    const directories = join(folder, "app");
    const engines = [ventoEngine({ directories }), ventoEngine({ directories, debug: true })];
    const both = (name) => Promise.all(engines.map((engine) => engine.render(name)));
    await both("shop/list.vto");
    writeFileSync(join(directories, "foot.vto"), "edited");
    assert.deepEqual(await both("shop/list.vto"), ["app row, foot", "app row, edited"]);
    await assert.rejects(engines[0].render("new.vto"), TemplateError);
    writeFileSync(join(directories, "new.vto"), "new");
    assert.deepEqual(await both("new.vto"), ["new", "new"]);
  }),
);
