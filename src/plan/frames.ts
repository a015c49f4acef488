// A frame is two big-endian 32-bit lengths, a JSON header of the first length, and a body of the second.

import { TsubmitError } from '../common/errors.ts';

export const FRAME_PREFIX_BYTES = 8;
const MAX_HEADER_BYTES = 256 * 2 ** 20;
const MAX_BODY_BYTES = 2 ** 31 - 1;

export interface Frame<Header> {
  readonly header: Header;
  readonly body: Uint8Array;
}

const badFrame = (why: string): TsubmitError =>
  new TsubmitError('BAD_FRAME', `A message between tsubmit's processes is damaged: ${why}.`);

/** The bytes that go before a body of this length. */
export function frameHead(header: object, bodyLength: number): Buffer {
  if (bodyLength > MAX_BODY_BYTES) {
    throw new TsubmitError(
      'TOO_LARGE',
      'One task or value is over 2 GiB. Use more partitions, or read it from a file.',
    );
  }
  const json = JSON.stringify(header);
  const headerLength = Buffer.byteLength(json);
  const head = Buffer.allocUnsafe(FRAME_PREFIX_BYTES + headerLength);
  head.writeUInt32BE(headerLength, 0);
  head.writeUInt32BE(bodyLength, 4);
  head.write(json, FRAME_PREFIX_BYTES);
  return head;
}

export const lengthOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

export const partsOfFrame = (header: object, body: readonly Uint8Array[]): Uint8Array[] => [
  frameHead(header, lengthOf(body)),
  ...body,
];

export function frameLengths(prefix: Buffer): [header: number, body: number] {
  const [header, body] = [prefix.readUInt32BE(0), prefix.readUInt32BE(4)];
  if (header > MAX_HEADER_BYTES || body > MAX_BODY_BYTES) throw badFrame('its length is out of range');
  return [header, body];
}

export function parseHeader<Header>(bytes: Buffer): Header {
  let header: unknown;
  try {
    header = JSON.parse(bytes.toString());
  } catch {
    throw badFrame('its header is not JSON');
  }
  if (typeof header !== 'object' || header === null) throw badFrame('its header is not an object');
  return header as Header;
}

/** Cuts the chunks of a stream into frames. */
export class FrameDecoder<Header> {
  #chunks: Buffer[] = [];
  #held = 0;
  #wanted = FRAME_PREFIX_BYTES;

  push(chunk: Buffer): Frame<Header>[] {
    this.#chunks.push(chunk);
    this.#held += chunk.length;
    if (this.#held < this.#wanted) return [];

    const frames: Frame<Header>[] = [];
    let rest = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    for (;;) {
      this.#wanted = FRAME_PREFIX_BYTES;
      if (rest.length < this.#wanted) break;
      const [headerLength, bodyLength] = frameLengths(rest);
      const bodyStart = FRAME_PREFIX_BYTES + headerLength;
      this.#wanted = bodyStart + bodyLength;
      if (rest.length < this.#wanted) break;
      const header = parseHeader<Header>(rest.subarray(FRAME_PREFIX_BYTES, bodyStart));
      frames.push({ header, body: rest.subarray(bodyStart, this.#wanted) });
      rest = rest.subarray(this.#wanted);
    }
    this.#chunks = rest.length > 0 ? [rest] : [];
    this.#held = rest.length;
    return frames;
  }
}
