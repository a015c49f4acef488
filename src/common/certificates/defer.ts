// With NODE_EXTRA_CA_CERTS set, Node 20 parses that file and all its own roots before it runs any code, which more than
// doubles its start. So our child processes get the file by another name, and parse it at their first TLS connection.

import { readFileSync } from 'node:fs';
import { attempt } from '../errors.ts';

const DEFERRED = 'TSUBMIT_DEFERRED_CA_CERTS';

/** A distribution's build may start from other roots than `tls.rootCertificates`. */
const isStockNode20 = (): boolean =>
  process.versions.node.startsWith('20.') && !process.config.variables.node_shared_openssl;

/** The environment for a process that `node` runs, and that calls `takeDeferredCertificates` first. */
export function deferCertificates(node: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const { NODE_EXTRA_CA_CERTS: file, ...rest } = env;
  // NODE_OPTIONS may change the roots, or load code that connects before ours runs.
  return file && !env.NODE_OPTIONS && node === process.execPath && isStockNode20()
    ? { ...rest, [DEFERRED]: file }
    : env;
}

/** Puts the variable back, for the job and what it starts. Gives the file's text, if it was deferred and can be read. */
export function takeDeferredCertificates(): string | undefined {
  const file = process.env[DEFERRED];
  if (file === undefined) return undefined;
  delete process.env[DEFERRED];
  process.env.NODE_EXTRA_CA_CERTS = file;
  return attempt(() => readFileSync(file, 'latin1'));
}
