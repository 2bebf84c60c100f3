import { test as anyTest } from "node:test";
import { slowTest } from "./services.js";

/** `test`, for a file whose tests each start processes of their own. */
export function test(name, ...rest) {
  const body = rest.pop();
  return anyTest(name, { ...rest[0], ...slowTest }, body);
}
