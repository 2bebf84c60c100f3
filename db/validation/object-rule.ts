import { describe } from "../values/check.ts";
import type { Row } from "../values/rows.ts";
import type { Member } from "./members.ts";
import { after, gather, MISSING, refusal, type Rule } from "./rule.ts";
import type { Eventual, Verdict } from "./types.ts";

type Messages = string | Record<string, string | undefined> | undefined;
export type Check = ((values: Row) => Eventual<Messages>) | undefined;

function judgeMember(member: Member, value: unknown): Eventual<Verdict> {
  if (value !== undefined) return member.validate(value);
  if (member.fallback) return member.validate(member.fallback());
  return member.isRequired ? MISSING : { value };
}

function verdictOf(value: Row, messages: Messages): Verdict {
  if (typeof messages === "string") return refusal(messages, "custom");
  if (messages !== undefined && describe(messages) !== "an object") {
    throw new TypeError(
      `Cannot check the fields: expected messages or undefined, got ${describe(messages)}`,
    );
  }
  const issues = Object.entries(messages ?? {}).flatMap(([name, message]) =>
    message === undefined ? [] : [{ message, path: [name], code: "custom" }]
  );
  return issues.length ? { issues } : { value };
}

/** A field named "constructor" must not find the one that every object inherits. */
function read(object: Row, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(object, name) ? undefined : object[name];
}

/** An object with these members and no others. They are made on first use. */
export function objectRule(
  makeMembers: () => Map<string, Member>,
  { title, check }: { title: string | undefined; check: Check },
): Rule {
  let made: Map<string, Member> | undefined;
  return {
    validate(sent) {
      if (sent === undefined) return MISSING;
      if (describe(sent) !== "an object") return refusal("Send an object");
      const members = made ??= makeMembers();
      const judge = (name: string) => judgeMember(members.get(name)!, read(sent as Row, name));
      return after(gather([...members.keys()], judge), (all) => {
        if (all.issues) return all;
        const value = Object.fromEntries(all.value.filter(([, each]) => each !== undefined));
        return after(check?.(value), (messages) => verdictOf(value, messages));
      });
    },
    describe(at) {
      const members = [...made ??= makeMembers()];
      const required = members.filter(([, member]) => member.isRequired).map(([name]) => name);
      const properties = members.map(([name, member]) => {
        const key = encodeURIComponent(name.replaceAll("~", "~0").replaceAll("/", "~1"));
        return [name, member.describe({ ...at, pointer: `${at.pointer}/properties/${key}` })];
      });
      return {
        ...title !== undefined && { title },
        type: "object",
        properties: Object.fromEntries(properties),
        ...required.length > 0 && { required },
        ...at.side === "output" && { additionalProperties: false },
      };
    },
  };
}
