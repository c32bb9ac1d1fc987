import { spawnSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectPath } from '../../test/support/paths.js';

const BATCH_BYTES = 6_000_000;

/** Runs the project's strict tsc on some megabytes at a time, to bound its memory. */
export function typeErrors(work: string, names: readonly string[]): string[] {
  const batches = new Map<number, string[]>();
  let bytes = 0;
  for (const name of names) {
    const batch = Math.floor((bytes += statSync(join(work, name)).size) / BATCH_BYTES);
    batches.set(batch, [...(batches.get(batch) ?? []), name]);
  }
  return [...batches.values()].flatMap((files) => {
    const compilerOptions = { incremental: false, tsBuildInfoFile: null };
    const config = { extends: projectPath('tsconfig.json'), compilerOptions, files, include: [] };
    writeFileSync(join(work, 'tsconfig.json'), JSON.stringify(config));
    const tsc = ['--max-old-space-size=4096', projectPath('node_modules/typescript/bin/tsc'), '-p', work];
    const { status, signal, stdout, stderr } = spawnSync(process.execPath, tsc, {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    return status === 0 ? [] : [`tsc ended with ${status ?? signal}`, ...(stdout + stderr).trim().split('\n')];
  });
}
