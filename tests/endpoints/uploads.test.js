import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { discardUploads, endpoint, readForm, requestScope, saveUpload } from "@crax/endpoints";
import { z } from "zod";
import { seededRandom } from "../support/random.js";
import { scriptCommand } from "../support/runtime.js";
import { formData, inPieces, post, quietRouter, until, withFolder, withServer } from "./support.js";

const TYPE = "multipart/form-data; boundary=edge";
const body = z.object({ file: z.file() });
const isEmpty = (folder) => readdirSync(folder).length === 0;
const head = (disposition) => `--edge\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
const multipart = (...parts) =>
  Buffer.concat([
    ...parts.flatMap(([disposition, content]) =>
      [head(disposition), content, "\r\n"].map((piece) => Buffer.from(piece))
    ),
    Buffer.from("--edge--\r\n"),
  ]);
const content = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251));
const upload = () => post(multipart(['name="file"; filename="a.bin"', content]), TYPE);

test("a file input left empty is absent, and a named empty file is a file", async () => {
  const sent = multipart(['name="a"; filename=""', ""], ['name="b"; filename="empty.txt"', ""]);
  const both = z.object({ a: z.file().optional(), b: z.file() });
  const handler = endpoint(
    { body: both },
    ({ body }) => [Object.keys(body), body.b.name, body.b.size],
  );
  assert.deepEqual(await (await handler(post(sent, TYPE))).json(), [["b"], "empty.txt", 0]);
});

test("a large file is on disk, reads like any File, and is removed afterwards", () =>
  withFolder((spoolDirectory) =>
    withFolder(async (target) => {
      const limits = { spoolDirectory, spoolSize: 100_000 };
      const handler = endpoint({ body, limits }, async ({ body: { file } }) => {
        assert.ok(file instanceof File && !isEmpty(spoolDirectory));
        assert.deepEqual([file.name, file.size], ["a.bin", content.length]);
        const bytes = async (blob) => Buffer.from(await blob.arrayBuffer());
        assert.deepEqual(
          await bytes(file.slice(1000, 2000).slice(5, -5)),
          content.subarray(1005, 1995),
        );
        assert.deepEqual(await bytes(new Response(file.slice(-9).stream())), content.subarray(-9));
        assert.ok(content.equals(await bytes(file)));
        assert.ok(content.equals(await bytes(new Response(file))));
        assert.ok(content.equals(await bytes(new File([file], "renamed"))));
        const forwarded = await new Response(formData(["f", file])).formData();
        assert.ok(content.equals(await bytes(forwarded.get("f"))));
        await saveUpload(file, join(target, "saved"));
        await assert.rejects(saveUpload(file.slice(0, 1), join(target, "saved")), {
          code: "EEXIST",
        });
      });
      assert.equal((await handler(upload())).status, 204);
      await until(() => isEmpty(spoolDirectory));
      assert.ok(content.equals(readFileSync(join(target, "saved"))));
    })
  ));

test("an upload lasts while the response streams it", () =>
  withFolder(async (spoolDirectory) => {
    const limits = { spoolDirectory, spoolSize: 0 };
    const response = await endpoint({ body, limits }, ({ body }) => body.file)(upload());
    await new Promise((resolve) => setTimeout(resolve, 20));
    assert.ok(content.equals(Buffer.from(await response.arrayBuffer())));
    await until(() => isEmpty(spoolDirectory));
  }));

test("no file remains after a failure of any kind", () =>
  withFolder(async (spoolDirectory) => {
    const attempt = async (spec, request, handle = () => {}) => {
      const limits = { spoolDirectory, spoolSize: 0, ...spec.limits };
      const router = quietRouter().post("/", endpoint({ body, ...spec, limits }, handle));
      const { status } = await router.fetch(request);
      assert.ok(isEmpty(spoolDirectory));
      return status;
    };
    assert.equal(await attempt({}, upload(), () => Promise.reject(new Error("broken"))), 500);
    assert.equal(await attempt({ body: body.extend({ title: z.string() }) }, upload()), 422);
    assert.equal(await attempt({ limits: { fileSize: 200_000 } }, upload()), 413);
    const cut = Buffer.from(await upload().arrayBuffer()).subarray(0, 200_000);
    assert.equal(await attempt({}, post(cut, TYPE)), 400);
  }));

test("a plain handler's uploads go with requestScope() or discardUploads()", () =>
  withFolder(async (spoolDirectory) => {
    const limits = { spoolDirectory, spoolSize: 0 };
    const router = quietRouter().use(requestScope({ limits })).post("/", async (request) => {
      await readForm(request);
      return { folders: readdirSync(spoolDirectory).length };
    });
    assert.deepEqual(await (await router.fetch(upload())).json(), { folders: 1 });
    await until(() => isEmpty(spoolDirectory));
    const request = upload();
    await readForm(request, limits);
    assert.ok(!isEmpty(spoolDirectory));
    await discardUploads(request);
    assert.ok(isEmpty(spoolDirectory));
  }));

test("a route's limits hold though a middleware read the form first", async () => {
  for (const limits of [{ fileSize: 10 }, { bodySize: 10 }, { fields: 0 }]) {
    const router = quietRouter().post("/", endpoint({ body, limits }, () => "read"))
      .use((request, next) => readForm(request).then(() => next()));
    assert.equal((await router.fetch(upload())).status, 413);
  }
});

test(
  "files that nothing cleaned up are removed at exit",
  { timeout: 60_000 },
  () =>
    withFolder(async (folder) => {
      const script = fileURLToPath(new URL("./abandon-upload.js", import.meta.url));
      const { stdout } = await promisify(execFile)(...scriptCommand(script, folder));
      assert.match(stdout, /crax-upload-/);
      assert.ok(isEmpty(folder));
    }),
);

test("file names are decoded, and hold no path", async () => {
  const names = {
    'filename="отчёт; 1.csv"': "отчёт; 1.csv",
    'filename="../../up.txt"': "up.txt",
    'filename="C:\\docs\\new.txt"': "new.txt",
    'filename=".."': "_",
    'filename="a%22b.txt"': 'a"b.txt',
    "filename=plain.txt; filename*=UTF-8''%C3%A9.txt": "é.txt",
  };
  for (const [given, expected] of Object.entries(names)) {
    const form = await readForm(post(multipart([`name="f"; ${given}`, "x"]), TYPE));
    assert.equal(form.get("f").name, expected);
  }
});

test("text fields are decoded by their charset, or refused", async () => {
  const bytes = Buffer.from([0xc4, 0xe0]);
  const read = async (...parts) => (await readForm(post(multipart(...parts), TYPE))).get("a");
  assert.equal(
    await read(['name="a"\r\nContent-Type: text/plain; charset=windows-1251', bytes]),
    "Да",
  );
  assert.equal(await read(['name="a"', bytes], ['name="_charset_"', "windows-1251"]), "Да");
  await assert.rejects(read(['name="a"', bytes]), {
    status: 400,
    message: /"a" is not valid UTF-8/,
  });
});

test("a broken or oversized form is refused with the cause", async () => {
  const field = ['name="a"', "12345"];
  const refuses = (sent, expected, limits) =>
    assert.rejects(readForm(post(sent, TYPE), limits), expected);
  await refuses(multipart(field, field, field), { status: 413, message: /2 fields/ }, {
    fields: 2,
  });
  await refuses(multipart(field, field), { status: 413, message: /9 bytes/ }, { textSize: 9 });
  await refuses(multipart(["x=1", ""]), { status: 400, message: /no name/ });
  await refuses(String(multipart(field)).replaceAll("\r", ""), { status: 400, message: /CRLF/ });
  await refuses("", { status: 400 });
  await refuses(multipart([`name="${"n".repeat(40_000)}"`, ""]), { status: 400 });
  await assert.rejects(readForm(post("x", "multipart/form-data")), /no valid boundary/);
  assert.deepEqual([...await readForm(post(multipart(), TYPE))], []);
});

test("property: a form reads the same however it is cut into pieces", async () => {
  const random = seededRandom(11);
  const scraps = ["\r\n", "--", "\r\n--edg", "-", "\r", "é", "text", "x".repeat(700)];
  for (let round = 0; round < 150; round++) {
    const fields = random.list(1, 6, (index) => ({
      name: `f${index}`,
      isFile: random.chance(0.5),
      text: random.list(0, 6, () => random.pick(scraps)).join(""),
    }));
    const sent = multipart(
      ...fields.map((
        { name, isFile, text },
      ) => [`name=${name}${isFile ? "; filename=a" : ""}`, text]),
    );
    const most = random.pick([3, 40, 5000]);
    const form = await readForm(post(inPieces(sent, () => random.integer(1, most)), TYPE));
    const read = [...form].map(async ([name, value]) => {
      const isFile = value instanceof File;
      return { name, isFile, text: isFile ? await value.text() : value };
    });
    assert.deepEqual(await Promise.all(read), fields, `round ${round}`);
  }
});

test("property: a damaged form is read or refused, and never hangs", async () => {
  const random = seededRandom(12);
  const whole = multipart(['name="a"', "one"], ['name="b"; filename="b"', "two"], ['name="c"', ""]);
  for (let length = 0; length < whole.length - 2; length++) {
    const pieces = inPieces(whole.subarray(0, length), () => random.integer(1, 60));
    await assert.rejects(readForm(post(pieces, TYPE)), { status: 400 }, `cut at ${length}`);
  }
  for (let round = 0; round < 300; round++) {
    const at = random.integer(0, whole.length);
    const sent = Buffer.concat([whole.subarray(0, at), whole.subarray(at + random.integer(1, 60))]);
    await readForm(post(inPieces(sent, () => random.integer(1, 200)), TYPE))
      .catch((error) => assert.equal(error.status, 400));
  }
});

test("5 MB against a 100 KB limit: the client gets 413, and no file remains", () =>
  withFolder((spoolDirectory) => {
    const limits = { bodySize: 100_000, spoolSize: 0, spoolDirectory };
    const router = quietRouter().post("/", endpoint({ body, limits }, () => "read"));
    const sent = multipart(['name="file"; filename="a"', Buffer.alloc(5e6)]);
    return withServer(router, async (origin) => {
      for (const type of [TYPE, "application/json"]) {
        for (const body of [sent, inPieces(sent, () => 65536)]) {
          const headers = { "content-type": type };
          const response = await fetch(origin, { method: "POST", body, headers, duplex: "half" });
          assert.match(await response.text(), /limit of 100000 bytes/);
          assert.equal(response.status, 413);
          assert.ok(isEmpty(spoolDirectory));
        }
      }
    });
  }));

test("a client that leaves in the middle of an upload leaves no file and no log", () =>
  withFolder((spoolDirectory) => {
    const limits = { spoolSize: 0, spoolDirectory };
    const router = quietRouter().post("/", endpoint({ body, limits }, () => "read"));
    return withServer(router, async (origin) => {
      const socket = connect(Number(new URL(origin).port), "127.0.0.1");
      socket.write(`POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${TYPE}\r\n`);
      socket.write(`Content-Length: 900000\r\n\r\n${head("name=file; filename=a")}`);
      socket.write(content);
      await until(() => !isEmpty(spoolDirectory));
      socket.destroy();
      await until(() => isEmpty(spoolDirectory));
      assert.deepEqual(router.logged, []);
    });
  }));
