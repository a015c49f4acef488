// Node 20 parses every certificate in NODE_EXTRA_CA_CERTS before it runs any code. The variable often names the system's
// bundle, which mostly repeats Node's own roots, so the processes that start a job are given a copy without those.

import { readFileSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { attempt } from './errors.ts';

const ORIGINAL = 'TSUBMIT_ORIGINAL_CA_CERTS';
const CERTIFICATE = /^-----BEGIN CERTIFICATE-----\r?\n[A-Za-z\d+/=\r\n]+\n-----END CERTIFICATE-----\r?$/gm;

/** By the original's path. `undefined` where the original must serve. */
const copies = new Map<string, string | undefined>();

/** Later versions parse them when they are needed, and a distribution's build may have other roots. */
const isStockNode20 = (): boolean =>
  process.versions.node.startsWith('20.') && !process.config.variables.node_shared_openssl;

const unwrapped = (certificate: string): string => certificate.replaceAll(/[\r\n]/g, '');

function writeCopy(original: string, copy: string): string | undefined {
  const text = readFileSync(original, 'latin1');
  // Only Node can say what it makes of an odd file.
  if (text.replace(CERTIFICATE, '').includes('-----')) return undefined;
  const roots = new Set(process.getBuiltinModule('node:tls').rootCertificates.map(unwrapped));
  const extra = (text.match(CERTIFICATE) ?? []).filter((certificate) => !roots.has(unwrapped(certificate)));
  writeFileSync(copy, extra.map((certificate) => `${certificate}\n`).join(''));
  return copy;
}

/** The environment for a process that `node` runs, and that calls `restoreCertificatesVariable` first. */
export function withFewerCertificates(node: string, env: NodeJS.ProcessEnv, scratch: string): NodeJS.ProcessEnv {
  const original = env.NODE_EXTRA_CA_CERTS;
  // NODE_OPTIONS may change the roots, or load code that reads the variable before it is restored.
  if (!original || !isAbsolute(original) || env.NODE_OPTIONS || node !== process.execPath || !isStockNode20())
    return env;
  const path = join(scratch, `certificates-${copies.size}.pem`);
  if (!copies.has(original))
    copies.set(
      original,
      attempt(() => writeCopy(original, path)),
    );
  const copy = copies.get(original);
  return copy ? { ...env, NODE_EXTRA_CA_CERTS: copy, [ORIGINAL]: original } : env;
}

/** The job, and whatever it starts, sees the user's own file. */
export function restoreCertificatesVariable(): void {
  if (process.env[ORIGINAL] === undefined) return;
  process.env.NODE_EXTRA_CA_CERTS = process.env[ORIGINAL];
  delete process.env[ORIGINAL];
}
