import type { Command } from 'commander';
import { fileURLToPath } from 'node:url';

/**
 * Makes `command` run on Windows Node, always or when `isNeeded` says so. Help and usage errors need no Wine.
 * On Windows too the command starts again, because only a start-up option gives workers the TypeScript loader.
 */
export function requireWindows(
  command: Command,
  isNeeded: (command: Command) => boolean | Promise<boolean> = () => true,
): void {
  command.hook('preAction', async () => {
    const onWindows = process.platform === 'win32';
    if ((onWindows && process.execArgv.some((option) => option.endsWith('/loader.js'))) || !(await isNeeded(command)))
      return;
    const { launchScript } = await import('../launcher/launch.js');
    const { translatePaths } = await import('../launcher/wine.js');
    const args = process.argv.slice(2);
    const cli = fileURLToPath(new URL('./cli.js', import.meta.url));
    process.exit(await launchScript(cli, onWindows ? args : args.map(translatePaths)));
  });
}
