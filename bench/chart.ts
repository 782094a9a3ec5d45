// Draws docs/performance.svg from the table of targets in docs/performance.md, so that each figure is written once.
import fs from 'node:fs';

interface Bar {
  readonly label: string;
  readonly ratio: number;
  readonly target: number;
}

const page = new URL('../docs/performance.md', import.meta.url);
const [LABEL_WIDTH, PLOT_WIDTH, ROW_HEIGHT, TOP] = [400, 440, 24, 52];
const [LEAST, MOST] = [1 / 64, 16];
const COLOURS = { faster: '#2a7f62', slower: '#c2512f', ink: '#24292f', grid: '#d0d7de' };

function readBars(): Bar[] {
  const section =
    fs
      .readFileSync(page, 'utf8')
      .split('\n## ')
      .find((part) => part.startsWith('Results')) ?? '';
  return section.split('\n').flatMap((line) => {
    const [, work, peer, ratio, , , target] = line.split('|').map((cell) => cell.trim().replaceAll('*', ''));
    return Number(ratio) > 0 ? [{ label: `${work} (${peer})`, ratio: Number(ratio), target: Number(target) }] : [];
  });
}

const xOf = (ratio: number): number =>
  Math.round(LABEL_WIDTH + (PLOT_WIDTH * Math.log(ratio / LEAST)) / Math.log(MOST / LEAST));
const text = (x: number, y: number, anchor: string, content: string): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${content}</text>`;
const line = (x: number, from: number, to: number, colour: string, width: number): string =>
  `<line x1="${x}" x2="${x}" y1="${from}" y2="${to}" stroke="${colour}" stroke-width="${width}"/>`;

function drawBar({ label, ratio, target }: Bar, index: number): string[] {
  const y = TOP + index * ROW_HEIGHT;
  const [left, right] = [xOf(Math.min(ratio, 1)), xOf(Math.max(ratio, 1))];
  const fill = ratio <= 1 ? COLOURS.faster : COLOURS.slower;
  return [
    text(LABEL_WIDTH - 12, y + 16, 'end', label),
    `<rect x="${left}" y="${y + 5}" width="${Math.max(right - left, 1)}" height="14" fill="${fill}"/>`,
    line(xOf(target), y + 2, y + 22, COLOURS.ink, 2),
    text(LABEL_WIDTH + PLOT_WIDTH + 48, y + 16, 'end', String(ratio)),
  ];
}

const bars = readBars();
const [width, bottom] = [LABEL_WIDTH + PLOT_WIDTH + 60, TOP + bars.length * ROW_HEIGHT];
const grid = [1 / 64, 1 / 16, 1 / 4, 1, 4, 16].flatMap((ratio) => [
  line(xOf(ratio), TOP - 4, bottom, COLOURS.grid, 1),
  text(xOf(ratio), TOP - 10, 'middle', ratio < 1 ? `1/${1 / ratio}` : String(ratio)),
]);
const title = "Firesteel's time over its peer's. Left is faster; the mark is the target.";
const svg = [
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${bottom + 12}" font-family="sans-serif" font-size="13" fill="${COLOURS.ink}">`,
  `<title>${title}</title>`,
  '<rect width="100%" height="100%" fill="white"/>',
  text(LABEL_WIDTH + PLOT_WIDTH / 2, 18, 'middle', title),
  ...grid,
  ...bars.flatMap(drawBar),
  '</svg>\n',
];
fs.writeFileSync(new URL('performance.svg', page), svg.join('\n'));
