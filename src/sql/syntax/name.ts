export interface Node<Kind extends string> {
  readonly kind: Kind;
  /** Offset into the parsed text, in UTF-16 code units. For an operator, that of the operator itself. */
  readonly position: number;
}

export interface Identifier {
  /** What it names: `text`, in lower case if it is unquoted and the dialect is PostgreSQL's. */
  readonly name: string;
  /** As written, without quotes. */
  readonly text: string;
  readonly quoted: boolean;
  readonly position: number;
}

/** The parts of a dotted name, of which there is at least one. */
export type QualifiedName = readonly Identifier[];

export const partsOf = (name: QualifiedName): string[] => name.map((part) => part.name);
