// Pieces that several views show.
import type { ErrorReport } from '../api.js';
import { type Child, element } from './dom.js';

export interface View {
  readonly element: HTMLElement;
  /** Is called when it comes into sight and then every second. `target` is what follows its name in the address. */
  refresh(target: string): Promise<void>;
}

export function meter(fraction: number): HTMLElement {
  const filled = element('span');
  filled.style.width = `${Math.min(100 * fraction, 100) || 0}%`;
  return element('span', 'meter', filled);
}

export function errorBox({ code, message, detail, hint }: ErrorReport): HTMLElement {
  const lines = [message, detail, hint].filter(Boolean).join('\n');
  return element('div', 'error', element('strong', '', `Error ${code}: `), lines);
}

export function filterBox(label: string, onInput: () => void): HTMLInputElement {
  const properties = { type: 'search', placeholder: label, ariaLabel: label, oninput: onInput };
  return Object.assign(element('input', 'filter'), properties);
}

interface Heading {
  readonly title: Child;
  readonly isNumber?: boolean;
}

export function table(headings: readonly Heading[], rows: readonly (readonly Child[])[]): HTMLElement {
  const line = (tag: 'th' | 'td', cells: readonly Child[]): HTMLElement =>
    element('tr', '', ...cells.map((cell, index) => element(tag, headings[index].isNumber ? 'number' : '', cell)));
  const titles = headings.map(({ title }) => title);
  const body = element('tbody', '', ...rows.map((row) => line('td', row)));
  return element('div', 'panel', element('table', '', element('thead', '', line('th', titles)), body));
}
