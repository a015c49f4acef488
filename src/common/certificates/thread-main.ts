// Runs first in each thread that a job starts, where its process has deferred certificates.

import { getEnvironmentData } from 'node:worker_threads';
import { THREAD_DATA, trustCertificates } from './trust.ts';

trustCertificates(getEnvironmentData(THREAD_DATA) as string | undefined);
