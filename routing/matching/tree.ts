import { str } from "../patterns/converters.ts";
import type { PathExpression } from "../patterns/expression.ts";
import { isWildcard, type Param, type Segment } from "../patterns/pattern.ts";
import { matchMixedSegment, sameShape } from "../patterns/segment.ts";
import { TextMap } from "./text-map.ts";

/** Where a route stands in the tree. */
export interface Location {
  readonly segments: readonly Segment[];
  /** What takes the rest of the path after the segments, if anything does. */
  readonly rest?: PathExpression | "mount";
}

interface Ranked {
  /** Of two routes that match, the one whose text sorts first wins. */
  readonly precedence: string;
}

export interface Match<Leaf> {
  readonly leaf: Leaf;
  /** The parameters' values, last first, since they are collected on the way back up. */
  readonly values: unknown[];
}

interface Edge<Leaf extends Ranked> {
  readonly segment: Segment;
  readonly rank: number;
  readonly node: TreeNode<Leaf>;
}

/** What a search needs to know. */
export interface Search<Leaf> {
  readonly segments: readonly string[];
  /** Chooses among the routes at one location. Undefined sends the search on. */
  pick(leaves: readonly Leaf[]): Leaf | undefined;
}

const MIXED = 1, TYPED = 2, STRING = 3, WILDCARD = 4, EXPRESSION = 5, MOUNT = 6;

/** Lower ranks are tried first; literal text is 0. */
export function rankOf(segment: Segment): number {
  const [first] = segment;
  if (segment.length > 1) return MIXED;
  if (typeof first === "string") return 0;
  return isWildcard(first) ? WILDCARD : first!.converter === str ? STRING : TYPED;
}

export function precedenceOf({ segments, rest }: Location, order: number): string {
  const last = rest === undefined ? "" : rest === "mount" ? MOUNT : EXPRESSION;
  return `${segments.map(rankOf).join("")}${last} ${String(order).padStart(9, "0")}`;
}

/** Routes by segment, so that the cost of a search follows the path and not the route count. */
export class TreeNode<Leaf extends Ranked> {
  readonly #leaves: Leaf[] = [];
  readonly #mounts: Leaf[] = [];
  readonly #literals = new TextMap<TreeNode<Leaf>>();
  readonly #edges: Edge<Leaf>[] = [];
  readonly #expressions: { expression: PathExpression; leaves: Leaf[] }[] = [];

  /** The list of routes at a location, for the caller to read or add to. */
  leavesAt({ segments, rest }: Location): Leaf[] {
    const node = segments.reduce<TreeNode<Leaf>>((parent, each) => parent.#child(each), this);
    if (rest === undefined) return node.#leaves;
    if (rest === "mount") return node.#mounts;
    const text = String(rest.source);
    let entry = node.#expressions.find(({ expression }) => String(expression.source) === text);
    if (!entry) node.#expressions.push(entry = { expression: rest, leaves: [] });
    return entry.leaves;
  }

  find(search: Search<Leaf>, index = 0): Match<Leaf> | undefined {
    const text = search.segments[index];
    const direct = text === undefined
      ? pickFrom(this.#leaves, search)
      : this.#literals.get(text)?.find(search, index + 1);
    return direct ?? this.#findByEdge(search, index) ?? this.#findByExpression(search, index) ??
      pickFrom(this.#mounts, search);
  }

  #child(segment: Segment): TreeNode<Leaf> {
    const [first] = segment;
    if (typeof first === "string" && segment.length === 1) {
      if (!this.#literals.get(first)) this.#literals.set(first, new TreeNode());
      return this.#literals.get(first)!;
    }
    let edge = this.#edges.find((each) => sameShape(each.segment, segment));
    if (!edge) {
      this.#edges.push(edge = { segment, rank: rankOf(segment), node: new TreeNode() });
      this.#edges.sort((a, b) => a.rank - b.rank);
    }
    return edge.node;
  }

  #findByEdge(search: Search<Leaf>, index: number): Match<Leaf> | undefined {
    let best: Match<Leaf> | undefined;
    let bestRank = WILDCARD;
    for (const edge of this.#edges) {
      if (edge.rank > bestRank) break;
      const match = followEdge(edge, search, index);
      // Between edges of one rank, later segments decide, and then the order of registration.
      if (match && (!best || match.leaf.precedence < best.leaf.precedence)) {
        best = match;
        bestRank = edge.rank;
      }
    }
    return best;
  }

  #findByExpression(search: Search<Leaf>, index: number): Match<Leaf> | undefined {
    for (const { expression, leaves } of this.#expressions) {
      const groups = expression.match(search.segments.slice(index));
      const leaf = groups && search.pick(leaves);
      if (leaf) return { leaf, values: Object.values(groups).reverse() };
    }
  }
}

function pickFrom<Leaf>(leaves: readonly Leaf[], search: Search<Leaf>): Match<Leaf> | undefined {
  const leaf = leaves.length === 0 ? undefined : search.pick(leaves);
  return leaf && { leaf, values: [] };
}

function followEdge<Leaf extends Ranked>(
  { segment, rank, node }: Edge<Leaf>,
  search: Search<Leaf>,
  index: number,
): Match<Leaf> | undefined {
  const { segments } = search;
  if (rank === WILDCARD) {
    // Shortest first, so that `/{path:any}/edit` comes before `/{path:any}`.
    for (let end = Math.min(index + 1, segments.length); end <= segments.length; end++) {
      const match = node.find(search, end);
      match?.values.push(segments.slice(index, end).join("/"));
      if (match) return match;
    }
    return undefined;
  }
  const text = segments[index];
  if (!text) return undefined;
  if (rank === MIXED) {
    const values = matchMixedSegment(segment, text);
    const match = values && node.find(search, index + 1);
    match?.values.push(...values!.reverse());
    return match;
  }
  const value = (segment[0] as Param).converter.parse(text);
  const match = value === undefined ? undefined : node.find(search, index + 1);
  match?.values.push(value);
  return match;
}
