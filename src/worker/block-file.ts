import { appendFileSync, closeSync, openSync, readSync, rmSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { TsubmitError } from '../common/errors.ts';

const HEADER_BYTES = 8;

export function damagedFile(path: string): TsubmitError {
  return new TsubmitError('SCRATCH_DAMAGED', `${path} is cut short or damaged. Check the disk under spark.local.dir.`);
}

export function readAt(file: number, path: string, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  for (let filled = 0; filled < length;) {
    const count = readSync(file, bytes, filled, length - filled, position + filled);
    if (count === 0) throw damagedFile(path);
    filled += count;
  }
  return bytes;
}

/** A scratch file of checksummed blocks. It is open only during a call, so that any number can be merged at once. */
export class BlockFile {
  readonly path: string;
  bytes = 0;

  constructor(path: string) {
    this.path = path;
  }

  readonly append = (block: Uint8Array): void => {
    const header = Buffer.allocUnsafe(HEADER_BYTES);
    header.writeUInt32LE(block.length, 0);
    header.writeUInt32LE(crc32(block), 4);
    const file = openSync(this.path, 'a');
    try {
      // Not joined first: the copy would be garbage outside the heap, which V8 is slow to collect.
      appendFileSync(file, header);
      appendFileSync(file, block);
    } finally {
      closeSync(file);
    }
    this.bytes += HEADER_BYTES + block.length;
  };

  /** Marks the end, by which a reader knows that the file is whole. */
  finish(): this {
    this.append(new Uint8Array(0));
    return this;
  }

  *blocks(): Generator<Uint8Array> {
    for (let position = 0; ;) {
      const block = this.#blockAt(position);
      if (block.length === 0) return;
      position += HEADER_BYTES + block.length;
      yield block;
    }
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }

  #blockAt(position: number): Uint8Array {
    const file = openSync(this.path, 'r');
    try {
      const header = readAt(file, this.path, position, HEADER_BYTES);
      const block = readAt(file, this.path, position + HEADER_BYTES, header.readUInt32LE(0));
      if (crc32(block) !== header.readUInt32LE(4)) throw damagedFile(this.path);
      return block;
    } finally {
      closeSync(file);
    }
  }
}
