import { readFileSync, statSync } from "node:fs";
import { isAbsolute, relative } from "node:path";
import { inspect } from "node:util";
import type { Info } from "@crax/routing";
import { TemplateError } from "@crax/views";
import type { Project } from "../settings/project.ts";
import { isProjectFrame, parseFrames, type StackFrame } from "../stack-frames.ts";
import { HIDDEN, isSecretName, secretHider } from "./secrets.ts";

export interface Circumstances {
  readonly request: Request;
  readonly info: Info;
  readonly project: Project;
}

export interface ShownFrame extends StackFrame {
  readonly isOwn: boolean;
  readonly source: readonly (readonly [line: number, text: string])[];
}

/** What the debug page shows, with the secrets already hidden. */
export interface Report {
  /** The error, then its causes. */
  readonly errors: readonly { name: string; message: string; frames: readonly ShownFrame[] }[];
  readonly requestLine: string;
  readonly tables: Readonly<Record<string, readonly (readonly [string, string])[]>>;
}

const MAX_ERRORS = 8;
const MIN_FRAMES = 10;
const MAX_TEXT = 10_000;
const MAX_SOURCE_BYTES = 2_000_000;
const LINES_AROUND = 5;

function sourceAround({ file, line }: StackFrame): [number, string][] {
  try {
    const stats = isAbsolute(file) ? statSync(file) : undefined;
    if (!stats?.isFile() || stats.size > MAX_SOURCE_BYTES) return [];
    return readFileSync(file, "utf8").split(/\r?\n/)
      .map((text, index): [number, string] => [index + 1, text])
      .slice(Math.max(0, line - 1 - LINES_AROUND), line + LINES_AROUND);
  } catch {
    return [];
  }
}

function framesOf(error: Error): StackFrame[] {
  // A message may hold a client's text, which must not pass for a frame and name a file to show.
  const stack = String(error.stack);
  const at = stack.indexOf(error.message);
  const isClean = at !== -1 || !stack.includes("\n") || !/\n\s+at /.test(error.message);
  const frames = isClean
    ? parseFrames(at === -1 ? stack : stack.slice(at + error.message.length))
    : [];
  const code = frames.filter(({ file }) => !isAbsolute(file) || /\.[cm]?[jt]sx?$/.test(file));
  if (!(error instanceof TemplateError) || !error.file || !error.line) return code;
  return [{ callee: "template", file: error.file, line: error.line }, ...code];
}

/** Below the project's outermost frame there is only the way through the router. */
function upToLastOwn(frames: StackFrame[]): StackFrame[] {
  return frames.slice(0, Math.max(MIN_FRAMES, frames.findLastIndex(isProjectFrame) + 1));
}

function withCauses(error: unknown): unknown[] {
  const chain = new Set([error]);
  for (const each of chain) {
    if (!(each instanceof Error) || chain.size >= MAX_ERRORS) continue;
    if (each.cause !== undefined) chain.add(each.cause);
    if (each instanceof AggregateError) { for (const inner of each.errors) chain.add(inner); }
  }
  return [...chain].slice(0, MAX_ERRORS);
}

export function buildReport(error: unknown, { request, info, project }: Circumstances): Report {
  const hider = secretHider(project, request);
  const hide = (text: string) => hider(text).slice(0, MAX_TEXT);
  const rows = (entries: Iterable<[string, unknown]>) =>
    [...entries].map(([name, value]) =>
      [name, isSecretName(name) ? HIDDEN : hide(String(value))] as const
    );

  function show(frame: StackFrame): ShownFrame {
    const inside = isAbsolute(frame.file) ? relative(project.root, frame.file) : "..";
    return {
      ...frame,
      file: inside.startsWith("..") ? frame.file : inside,
      isOwn: isProjectFrame(frame),
      source: sourceAround(frame).map(([line, text]) => [line, hide(text).slice(0, 300)]),
    };
  }

  const url = new URL(request.url);
  const hiddenParams = Object.entries(info.params).filter(([name]) => isSecretName(name));
  const path = hiddenParams.reduce(
    (rest, [, value]) => value ? rest.replaceAll(encodeURIComponent(String(value)), HIDDEN) : rest,
    url.pathname,
  );
  const { id, username } = Object(info.state.user);
  return {
    errors: withCauses(error).map((each) =>
      each instanceof Error
        ? {
          name: String(each.name),
          message: hide(String(each.message)),
          frames: upToLastOwn(framesOf(each)).map(show),
        }
        : { name: "Thrown value", message: hide(inspect(each)), frames: [] }
    ),
    requestLine: `${request.method} ${hide(path)}`,
    tables: {
      Request: rows(
        Object.entries({ client: info.client?.host, user: username ?? id ?? "anonymous" })
          .filter(([, value]) => value !== undefined),
      ),
      "Path parameters": rows(Object.entries(info.params)),
      Query: rows(url.searchParams),
      Headers: rows(request.headers),
    },
  };
}
