// Draws a physical plan. Rows flow upwards, along lines that are thicker for more of them.
import type { OperatorReport } from '../api.js';
import { element } from './dom.js';
import { showBytes, showDuration, showRows } from './format.js';
import { layOut } from './layout.js';
import { meter } from './parts.js';

const SVG = 'http://www.w3.org/2000/svg';
const BOX = { width: 250, height: 58 };
const GAP = { x: 24, y: 20 };
const STAGE_COLOURS = 5;

interface Point {
  readonly x: number;
  readonly y: number;
}

export function drawGraph(operators: readonly OperatorReport[], onChoose: (id: number) => void): HTMLElement {
  const corners = layOut(operators).map(({ column, level }) => ({
    x: GAP.x + column * (BOX.width + GAP.x),
    y: GAP.y + level * (BOX.height + GAP.y),
  }));
  const totalMs = operators.reduce((sum, { milliseconds = 0 }) => sum + milliseconds, 0);
  const lines = document.createElementNS(SVG, 'svg');
  const graph = element('div', 'graph', lines);
  for (const operator of operators) {
    const { x, y } = corners[operator.id];
    const box = boxOf(operator, totalMs);
    Object.assign(box.style, { left: `${x}px`, top: `${y}px`, width: `${BOX.width}px`, height: `${BOX.height}px` });
    box.onclick = () => onChoose(operator.id);
    graph.append(box);
    for (const input of operator.inputs) lines.append(lineBetween({ x, y }, corners[input], operators[input].rows));
  }
  graph.style.width = `${Math.max(...corners.map(({ x }) => x)) + BOX.width + GAP.x}px`;
  graph.style.height = `${Math.max(...corners.map(({ y }) => y)) + BOX.height + GAP.y}px`;
  return graph;
}

/** All that is known of one operator, in words. */
export function figuresOf({ rows, milliseconds, memoryBytes, spilledBytes }: OperatorReport): string[] {
  return [
    rows !== undefined && showRows(rows),
    milliseconds !== undefined && showDuration(milliseconds),
    memoryBytes !== undefined && `${showBytes(memoryBytes)} held`,
    spilledBytes !== undefined && `${showBytes(spilledBytes)} spilled`,
  ].filter((figure) => figure !== false);
}

function boxOf(
  { name, detail, stage, rows, milliseconds, spilledBytes }: OperatorReport,
  totalMs: number,
): HTMLElement {
  const spread = (...parts: (HTMLElement | string)[]): HTMLElement => element('span', 'spread', ...parts);
  const time = [spilledBytes && 'spilled', milliseconds && showDuration(milliseconds)].filter(Boolean).join(', ');
  return element(
    'button',
    stage === undefined ? 'operator' : `operator stage-${stage % STAGE_COLOURS}`,
    spread(element('strong', '', name), element('span', 'stage', stage !== undefined && `stage ${stage}`)),
    element('code', '', detail),
    spread(element('span', '', rows !== undefined && showRows(rows)), time),
    meter((milliseconds ?? 0) / totalMs),
  );
}

function lineBetween(reader: Point, input: Point, rows = 0): SVGElement {
  const [from, to] = [reader.x + BOX.width / 2, input.x + BOX.width / 2];
  const bottom = reader.y + BOX.height;
  const line = document.createElementNS(SVG, 'path');
  line.setAttribute('d', `M ${from} ${bottom} v ${GAP.y / 2} H ${to} V ${input.y}`);
  line.setAttribute('stroke-width', String(1.5 + 0.6 * Math.log10(rows + 1)));
  line.setAttribute('stroke-linejoin', 'round');
  return line;
}
