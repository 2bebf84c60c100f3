// Reads an upload to disk, lists the folder and ends without cleaning up.
import { readdirSync } from "node:fs";
import process from "node:process";
import { readForm } from "@crax/endpoints";

const spoolDirectory = process.argv[2];
const body = new FormData();
body.append("file", new File(["content"], "a.txt"));
const request = new Request("http://localhost/", { method: "POST", body });
await readForm(request, { spoolDirectory, spoolSize: 0 });
console.log(readdirSync(spoolDirectory).join());
