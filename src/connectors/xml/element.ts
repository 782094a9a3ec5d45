// An element of a row, and its parts as Spark names them.

export interface XmlSyntax {
  /** Without one, the rows are the children of the root. */
  readonly rowTag?: string;
  readonly attributePrefix: string;
  /** The name of the text of an element that also has attributes or children. */
  readonly valueTag: string;
  readonly excludesAttributes: boolean;
  readonly ignoresNamespaces: boolean;
  readonly trims: boolean;
  readonly nullValue?: string;
}

export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly content: (Element | string)[];
}

/** An attribute or a run of text is just its text. */
export type Part = Element | string;

/** The attributes, children and runs of text, in order, each under the name of its field. */
export function membersOf(part: Part, syntax: XmlSyntax): Map<string, Part[]> {
  const members = new Map<string, Part[]>();
  const add = (name: string, member: Part): void => {
    const known = members.get(name);
    if (known) known.push(member);
    else members.set(name, [member]);
  };
  const local = (name: string): string => (syntax.ignoresNamespaces ? name.slice(name.indexOf(':') + 1) : name);
  if (typeof part !== 'string' && !syntax.excludesAttributes) {
    for (const name in part.attributes) add(syntax.attributePrefix + local(name), part.attributes[name]);
  }
  for (const child of contentOf(part)) {
    if (typeof child !== 'string') add(local(child.name), child);
    else if (trimmed(child) !== '') add(syntax.valueTag, child);
  }
  return members;
}

export function hasMembers(part: Part, syntax: XmlSyntax): boolean {
  if (typeof part === 'string') return false;
  return hasChildren(part) || (!syntax.excludesAttributes && Object.keys(part.attributes).length > 0);
}

/** An element with children gives its inner XML. Null stands for the `nullValue`. */
export function textOf(part: Part, syntax: XmlSyntax): string | null {
  const content = contentOf(part);
  const whole = hasChildren(part) ? content.map(toXml).join('') : content.join('');
  const text = syntax.trims ? trimmed(whole) : whole;
  return text === syntax.nullValue ? null : text;
}

export function toXml(part: Part): string {
  if (typeof part === 'string') return escaped(part);
  const attributes = Object.entries(part.attributes).map(
    ([name, value]) => ` ${name}="${escaped(value).replaceAll('"', '&quot;')}"`,
  );
  return `<${part.name}${attributes.join('')}>${part.content.map(toXml).join('')}</${part.name}>`;
}

const contentOf = (part: Part): readonly Part[] => (typeof part === 'string' ? [part] : part.content);
const hasChildren = (part: Part): boolean => contentOf(part).some((child) => typeof child !== 'string');
const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** Unlike `String.trim`, it leaves no-break spaces, which are data. */
function trimmed(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}
