import { expect, test, vi } from 'vitest';
import { cacheFolder } from '../../../framework/ground/files/cache-folder.js';
import { writeOutput } from '../../../framework/ground/files/output-file.js';
import { isServerOf, runningServers } from '../../../framework/servers/serving/running-servers.js';
import { tempFolder } from '../../support/index.js';

/** What a running server writes, in format 1. */
const FORMAT_1 = String.raw`{"format":1,"pid":PID,"pipe":"\\\\.\\pipe\\tscom-control-1-a","startedAt":1766300000000.5,"module":"C:\\app\\server.ts","isForeground":false,"clsids":["0d1f0a52-93c4-4b7e-8a10-5c2e7f3b9a01"],"signatures":[]}`;

test("a server's record of format 1 is read, and one of a later format is passed over", () => {
  using folder = tempFolder();
  using _ = { [Symbol.dispose]: vi.unstubAllEnvs };
  for (const name of ['XDG_CACHE_HOME', 'LOCALAPPDATA']) vi.stubEnv(name, folder.path);
  const record = FORMAT_1.replace('PID', String(process.ppid));
  writeOutput(cacheFolder('servers', 'old.json'), record);
  writeOutput(cacheFolder('servers', 'later.json'), record.replace('"format":1', '"format":2'));

  const servers = runningServers();
  expect(servers).toMatchObject([{ pid: process.ppid, pipe: String.raw`\\.\pipe\tscom-control-1-a` }]);
  expect(isServerOf(servers[0], String.raw`c:\app\server.ts`, [])).toBe(true);
  expect(isServerOf(servers[0], undefined, [{ clsid: '0d1f0a52-93c4-4b7e-8a10-5c2e7f3b9a01' }])).toBe(true);
});
