// Makes elements. A string always becomes a text node, so nothing that a user wrote can become markup.

export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  return fill(made, ...children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  return parent;
}

export function button(label: string, onClick: () => void, className = ''): HTMLButtonElement {
  return Object.assign(element('button', className, label), { type: 'button', onclick: onClick });
}

export function link(href: string, className: string, ...children: Child[]): HTMLAnchorElement {
  return Object.assign(element('a', className, ...children), { href });
}

const shownValues = new WeakMap<Element, string>();

/** Leaves the element alone while the value stays the same, which keeps what is selected or focused in it. */
export function refill<T>(parent: Element, value: T, render: (value: T) => Child[]): void {
  const text = JSON.stringify([value]);
  if (shownValues.get(parent) === text) return;
  shownValues.set(parent, text);
  fill(parent, ...render(value));
}
