// Writes dates and times as PostgreSQL's text, from their arrays to the buffer.
import type { Column, NumberColumn } from '../column.js';
import { formatOffset } from '../time/digits.js';
import { formatDate } from '../time/format.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../time/micros.js';
import type { Zone } from '../time/zone.js';
import { writeUtf8 } from '../utf8.js';
import { type ByteWriter, twoDigits } from './byte-writer.js';
import type { FieldWriter } from './fields.js';

const SPACE = 0x20;
const POINT = 0x2e;
const ZERO = 0x30;
const COLON = 0x3a;
/** A power of two, and about eleven years. */
const DATE_SLOTS = 4096;
const DATE_BYTES = 'YYYY-MM-DD'.length;
const SLOT_BYTES = 12;

export function writeDate(column: Column, row: number, out: ByteWriter): void {
  writeDay((column as NumberColumn).values[row], out);
}

export function writeTime(column: Column, row: number, out: ByteWriter): void {
  writeClock((column as NumberColumn).values[row], out);
}

/** `otherwise` gets those that are not safe integers, which are before 1685 or after 2254. */
export function timestampWriter(otherwise: FieldWriter): FieldWriter {
  return (column, row, out) => {
    const wall = (column as NumberColumn).values[row];
    if (Number.isNaN(wall)) otherwise(column, row, out);
    else writeWall(wall, out);
  };
}

export function instantWriter(zone: Zone, otherwise: FieldWriter): FieldWriter {
  let lastOffset = 0;
  let offsetText = formatOffset(0);
  return (column, row, out) => {
    const instant = (column as NumberColumn).values[row];
    const offset = Number.isNaN(instant) ? 0 : zone.offsetAt(instant);
    const wall = instant + offset * MICROS_PER_SECOND;
    if (!Number.isSafeInteger(wall)) return otherwise(column, row, out);
    if (offset !== lastOffset) offsetText = formatOffset(offset);
    lastOffset = offset;
    writeWall(wall, out);
    out.text(offsetText);
  };
}

function writeWall(wall: number, out: ByteWriter): void {
  const days = Math.floor(wall / MICROS_PER_DAY);
  writeDay(days, out);
  out.byte(SPACE);
  writeClock(wall - days * MICROS_PER_DAY, out);
}

/** A column holds few distinct days, so their texts are remembered, each in the slot of its low bits. */
const slotDays = new Int32Array(DATE_SLOTS).fill(-(2 ** 31));
const slotTexts = new Uint8Array(DATE_SLOTS * SLOT_BYTES);
const slotWords = new DataView(slotTexts.buffer);

function writeDay(days: number, out: ByteWriter): void {
  const slot = days & (DATE_SLOTS - 1);
  const at = slot * SLOT_BYTES;
  if (slotDays[slot] !== days) {
    const text = formatDate(days);
    if (text.length !== DATE_BYTES) {
      out.text(text);
      return;
    }
    writeUtf8(text, slotTexts, at);
    slotDays[slot] = days;
  }
  out.word(slotWords.getInt32(at, true), 4);
  out.word(slotWords.getInt32(at + 4, true), 4);
  out.word(slotWords.getInt32(at + 8, true), 2);
}

function writeClock(micros: number, out: ByteWriter): void {
  const seconds = (micros / MICROS_PER_SECOND) | 0;
  const minutes = (seconds / 60) | 0;
  const hours = (minutes / 60) | 0;
  out.word(twoDigits(hours) | (COLON << 16), 3);
  out.word(twoDigits(minutes - 60 * hours) | (COLON << 16), 3);
  out.word(twoDigits(seconds - 60 * minutes), 2);

  const fraction = micros - seconds * MICROS_PER_SECOND;
  if (fraction === 0) return;
  out.byte(POINT);
  out.digits(fraction, 6);
  while (out.data[out.length - 1] === ZERO) out.length--;
}
