// Times the import of one class against an empty script, on the Node that runs this.
// Usage: time-import.ts WINDOWS.winmd FOLDER
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { writeOutput } from '../../framework/ground/files/output-file.js';
import { cliPath } from '../../test/support/paths.js';

/** From a class that needs few types to one that needs nearly the most. */
const CLASSES = [
  'Windows.Foundation.Uri',
  'Windows.Storage.StorageFile',
  'Windows.UI.Xaml.Media.GradientBrush',
  'Windows.UI.Xaml.Controls.Button',
  'Windows.UI.Xaml.Controls.MediaPlayerElement',
];
const ROUNDS = 9;

const [metadata, folder] = process.argv.slice(2);
const empty = join(folder, 'empty.cjs');

function time(...args: string[]): number {
  const start = performance.now();
  // Extra certificates would slow every start, and so flatter the ratio.
  execFileSync(process.execPath, args, { env: { ...process.env, NODE_EXTRA_CA_CERTS: '' }, stdio: 'ignore' });
  return performance.now() - start;
}

writeOutput(empty, '');
for (const name of CLASSES) {
  const line = [cliPath, 'import', metadata, '--only', name, '--quiet', '--out', join(folder, 'timed.js')];
  const ratios = Array.from({ length: ROUNDS }, () => time(...line) / time(empty)).sort((one, other) => one - other);
  console.log(
    `On ${process.platform}, importing ${name} takes ${ratios[ROUNDS >> 1].toFixed(1)} times an empty script.`,
  );
}
