const DUMP_START =
  /\n*(<--- Last few GCs --->|FATAL ERROR: .*out of memory|#\n(# Fatal error in .*\n)?# Fatal (JavaScript|process) (out of memory|OOM|invalid size))/;

/** In a dump: no amount of memory would have helped. */
export const V8_SIZE_LIMIT = /(Fatal|FATAL).*[Ii]nvalid (array length|table size|size)/;

/** If the process outlives a dump by this long, the dump was another process's. */
const HOLD_MILLISECONDS = 10_000;

/** Passes on what is written to a Node process's descriptor 2, but holds back V8's out-of-memory dump. */
export class CrashFilter {
  readonly #write: (bytes: Buffer) => void;
  #held: Buffer[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(write: (bytes: Buffer) => void) {
    this.#write = write;
  }

  push(chunk: Buffer): void {
    const start = this.#held.length > 0 ? 0 : chunk.toString('latin1').search(DUMP_START);
    if (start < 0) return this.#write(chunk);
    // The line end before the dump belongs to the line before it.
    const end = start > 0 && chunk[start] === 0x0a ? start + 1 : start;
    if (end > 0) this.#write(chunk.subarray(0, end));
    this.#held.push(chunk.subarray(end));
    this.#timer ??= setTimeout(() => this.release(), HOLD_MILLISECONDS).unref();
  }

  /** The dump so far, or the empty string. */
  get dump(): string {
    return Buffer.concat(this.#held).toString();
  }

  /** Gives the dump, which will now never be passed on. */
  take(): string {
    const { dump } = this;
    this.#held = [];
    this.release();
    return dump;
  }

  /** Passes on what was held after all. */
  release(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const chunk of this.#held.splice(0)) this.#write(chunk);
  }
}
