import { join } from 'node:path';
import type { SecureContextOptions } from 'node:tls';
import type { WorkerOptions } from 'node:worker_threads';
import { distDirectory } from '../install.ts';

/** The name under which threads inherit the certificates. */
export const THREAD_DATA = 'tsubmit.certificates';

const CERTIFICATE = /-----BEGIN ((?:X509 )?CERTIFICATE)-----[^]*?-----END \1-----/g;

const unwrapped = (certificate: string): string => certificate.replaceAll(/\s/g, '');

/** Each connection parses these anew, and a system's bundle mostly repeats Node's roots. */
function beyond(roots: readonly string[], pem: string): string {
  const known = new Set(roots.map(unwrapped));
  return (pem.match(CERTIFICATE) ?? []).filter((certificate) => !known.has(unwrapped(certificate))).join('\n');
}

/** Every TLS socket and server of Node's, those of `fetch` too, gets its context from this one function. */
function trustInContexts(pem: string): void {
  const tls = process.getBuiltinModule('node:tls');
  const { createSecureContext } = tls;
  let extra: string | undefined;
  tls.createSecureContext = (options?: SecureContextOptions) => {
    const secure = createSecureContext(options);
    // A `ca` option replaces all that is trusted by default.
    if (!options?.ca && (extra ??= beyond(tls.rootCertificates, pem))) secure.context.addCACert(extra);
    return secure;
  };
}

/** A thread has a `tls` of its own. */
function trustInThreads(pem: string): void {
  const threads = process.getBuiltinModule('node:worker_threads');
  const preload = ['--require', join(distDirectory, 'thread-certificates.cjs')];
  threads.setEnvironmentData(THREAD_DATA, pem);
  threads.Worker = class Worker extends threads.Worker {
    constructor(file: string | URL, options?: WorkerOptions) {
      super(file, { ...options, execArgv: [...preload, ...(options?.execArgv ?? [])] });
    }
  };
}

/** Trusts the certificates in this text as NODE_EXTRA_CA_CERTS would have. */
export function trustCertificates(pem: string | undefined): void {
  if (pem === undefined) return;
  trustInContexts(pem);
  trustInThreads(pem);
}
