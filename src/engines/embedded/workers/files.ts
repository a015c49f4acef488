// Scratch files that cannot be removed now go with their folder when the engine stops.

import { readdirSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeTree } from '../../../common/remove-tree.ts';

/** Says whether this call removed it. */
export function removeFile(path: string): boolean {
  try {
    unlinkSync(path);
    return true;
  } catch {
    // Most often it was never written.
    return false;
  }
}

/** Says whether it could make the empty file: the disk may be full. */
export function tryToCreate(path: string): boolean {
  try {
    writeFileSync(path, '');
    return true;
  } catch {
    return false;
  }
}

/** Empties a dead worker's folder, but for the paths in `keep`. */
export function sweep(directory: string, keep: readonly string[]): void {
  const kept = new Set(keep);
  if (kept.size === 0) return void removeTree(directory);
  try {
    for (const name of readdirSync(directory)) if (!kept.has(join(directory, name))) removeFile(join(directory, name));
  } catch {
    // The folder itself is gone.
  }
}
