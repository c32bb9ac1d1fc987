// The projection against components that others wrote: the system's classes, and WebView2's.
import { join } from 'node:path';
import { trackLeaks, withScope } from 'tscom';
import { addComponent } from 'tscom/winrt';
import { afterEach, describe, expect, test } from 'vitest';
import { CoreWebView2CustomSchemeRegistration, CoreWebView2EnvironmentOptions } from '../../examples/winrt/webview2.js';
import { canUseMicrosoft, microsoftPart } from '../../scripts/lib/microsoft.js';
import { onWine, projectPath, runScript } from '../support/index.js';
import { GlobalizationPreferences, ThreadPool, Uri, WorkItemPriority } from './fixtures/windows.js';

const tracker = trackLeaks();
afterEach(() => expect.poll(() => tracker.report()).toBe(''));

describe("the system's classes", () => {
  test('have static members, and collections that can be iterated', () => {
    using languages = GlobalizationPreferences.Languages;
    expect([...languages][0]).toMatch(/^[a-z]{2}/);
    expect(GlobalizationPreferences.HomeGeographicRegion).toMatch(/^\w{2,3}$/);
    // @ts-expect-error: its argument's class was excluded
    expect(() => GlobalizationPreferences.GetForUser(null)).toThrow(/it is a gap: Windows.System.User is excluded/);
  });

  test('call a function from their own threads', async () => {
    const calls = await new Promise<number>((resolve) => {
      using _first = ThreadPool.RunAsync(() => {
        using _second = ThreadPool.RunAsync(() => resolve(2), WorkItemPriority.High);
      });
    });
    expect(calls).toBe(2);
  });

  // Wine's action crashes if it is asked for an interface that it lacks.
  test.runIf(onWine)('are not asked whether they are proxies', async () => {
    await expect(async () => void (await ThreadPool.RunAsync(() => {}))).rejects.toThrow(/Completed.*E_NOTIMPL/);
    expect(await runScript(projectPath('test/winrt/fixtures/forgotten-action.ts'))).toMatchObject({ code: 0 });
  });

  test.runIf(onWine)('are named where they are missing', () => {
    expect(() => Uri.EscapeComponent('a b')).toThrow(/Windows.Foundation.Uri.*this system has no runtime class/);
  });
});

describe.runIf(canUseMicrosoft("WebView2's component"))("WebView2's component", () => {
  const dll = () => join(microsoftPart('webview2'), 'runtimes/win-x64/native_uap/Microsoft.Web.WebView2.Core.dll');

  test('has constructors, properties of several interfaces, and vectors', () =>
    withScope(() => {
      addComponent(dll());
      const options = new CoreWebView2EnvironmentOptions();
      const scheme = new CoreWebView2CustomSchemeRegistration('app');
      scheme.HasAuthorityComponent = true;
      options.Language = 'de';
      options.AreBrowserExtensionsEnabled = true;
      options.CustomSchemeRegistrations = [scheme];
      const schemes = [...options.CustomSchemeRegistrations].map((one) => [one.SchemeName, one.HasAuthorityComponent]);
      expect([options.Language, options.AreBrowserExtensionsEnabled]).toEqual(['de', true]);
      expect(schemes).toEqual([['app', true]]);
    }));

  test('is in the example', async () => {
    const { code, stdout, stderr } = await runScript(projectPath('examples/winrt/main.ts'), [dll()]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toMatch(
      /^The user reads (\S+).*\nWebView2 will speak \1\.\nIt will serve app:\/\/ with a host\.\n$/,
    );
  });
});
