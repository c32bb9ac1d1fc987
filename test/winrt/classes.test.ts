import { inspect } from 'node:util';
import { AgileReference, ComError, isSameObject, retain, subscribe, trackLeaks, withScope } from 'tscom';
import { activateInstance, addComponent, getForWindow, initializeWithWindow, projection } from 'tscom/winrt';
import { describe, expect, test } from 'vitest';
import { collectGarbage, peerPath, projectPath, runScript } from '../support/index.js';
import { Device, IDevice, ISensor, IStringable, Sensor, Traits } from './fixtures/lab.js';
import { UIViewSettings, Uri } from './fixtures/windows.js';
import { useLab } from './lab.js';

useLab();

describe('a runtime class', () => {
  test('has its factories as constructors', () =>
    withScope(() => {
      const made = [new Sensor(), new Sensor('a'), new Sensor('b', 5)];
      expect(made.map(({ Name, Count }) => `${Name} ${Count}`)).toEqual(['unnamed 0', 'a 1', 'b 5']);
      expect(new Device('composed').Name).toBe('composed');
    }));

  test('refuses a construction that it cannot do', () => {
    // @ts-expect-error: no constructor takes three
    expect(() => new Sensor('a', 1, 2)).toThrow('new Sensor: it takes () or (name) or (name, count), but got 3');
    // @ts-expect-error: a name is a string
    expect(() => new Sensor(1)).toThrow(/parameter 'name': expected a string, but got 1/);
    expect(() => new Sensor('a', -1)).toThrow(/new Sensor: its factory gave no object/);
    // @ts-expect-error: it has no constructor
    expect(() => new UIViewSettings()).toThrow(/new UIViewSettings: the class has no constructor/);
    class Derived extends Device {}
    expect(() => new Derived('a')).toThrow('Device cannot be extended');
  });

  test('is named when its default constructor fails', () => {
    const description = '{"kind":"class","interfaces":["Acme.Lab.IAny"],"hasDefaultConstructor":true}';
    const define = projection(1);
    define(
      'interface',
      'Acme.Lab.IAny',
      '{"kind":"interface","iid":"af86e2e0-b12d-4c6a-9c5a-d7aa65101e90","methods":[]}',
    );
    const Unmakeable: any = define('class', 'Acme.Lab.Device', description);
    expect(() => new Unmakeable()).toThrow(/^activating\(Acme.Lab.Device\).*E_NOTIMPL/);
  });

  test('has the members of all its interfaces and bases', () => {
    using sensor = new Sensor('a', 5);
    sensor.Name = 'b';
    sensor.Traits = Traits.Fast | Traits.Rare;
    expect([sensor.Name, sensor.Level, sensor.ToString(), sensor.Traits]).toEqual(['b', 6, 'sensor b', 0x80000001]);
    // @ts-expect-error: it takes nothing
    expect(() => sensor.ToString(1)).toThrow('Sensor.ToString: it takes (), but got 1');
    // @ts-expect-error: it is read-only
    expect(() => (sensor.Level = 1)).toThrow(TypeError);
  });

  test('chooses an overload by the count and the types of the arguments, or by its own name', () => {
    using sensor = new Sensor('a');
    expect([
      sensor.Describe(),
      sensor.Describe('x'),
      sensor.Describe(3),
      sensor.Describe(sensor),
      sensor.Describe(3, 7),
      sensor.DescribeNumber(4),
    ]).toEqual(['nothing', 'text x', 'number 3', 'device a', 'range 4', 'number 4']);
    // @ts-expect-error: none takes a boolean, and the default says so
    expect(() => sensor.Describe(true)).toThrow(/DescribeText: parameter 'text': expected a string/);
  });

  test('comes back as the class that it is, and is accepted as its bases and interfaces', () =>
    withScope(() => {
      const sensor = new Sensor('a', 2);
      const device = sensor.AsDevice();
      expect(device instanceof Sensor && device.Count).toBe(2);
      expect([sensor instanceof Device, sensor instanceof IStringable]).toEqual([true, true]);
      expect([new Device('d') instanceof Sensor, {} instanceof Sensor]).toEqual([false, false]);
      // @ts-expect-error: an object with its members is not one
      expect(() => sensor.DescribeDevice({ Name: 'a' })).toThrow(/'device': expected an instance of Device/);
    }));

  test('can be cast, retained and handed over as any pointer can', () =>
    withScope(() => {
      const sensor = new Sensor('a');
      const stringable = sensor.cast(IStringable);
      expect(stringable.cast(Sensor).Level).toBe(2);
      expect(Sensor.from(activateInstance('Acme.Lab.Sensor', IDevice)).Name).toBe('unnamed');
      expect([isSameObject(sensor, stringable), new Device('d').tryCast(Sensor)]).toEqual([true, undefined]);
      using copy = retain(sensor);
      using reference = new AgileReference(sensor);
      expect([copy.Name, reference.resolve().Name, sensor.cast(ISensor).Describe(1)]).toEqual(['a', 'a', 'number 1']);
      expect(inspect(sensor)).toMatch(/^ComPtr<Sensor> 0x/);
    }));

  test('looks up its factory once, and each secondary interface once for an object', () => {
    using first = new Sensor();
    const [factories, secondaries] = [Sensor.FactoryLookups, Sensor.SecondaryLookups];
    using second = new Sensor('b');
    expect([first.Level, first.Level, first.Describe(1, 2), second.Level]).toEqual([1, 1, 'range 1', 2]);
    expect([Sensor.FactoryLookups - factories, Sensor.SecondaryLookups - secondaries]).toEqual([0, 2]);
  });

  test('is one leak however many interfaces it has used, and ends with them all', () => {
    using tracker = trackLeaks();
    const sensor = new Sensor('a');
    expect([sensor.Name, sensor.Level]).toEqual(['a', 2]);
    expect(tracker.leaks()).toMatchObject([{ name: 'Sensor', origin: expect.stringContaining('classes.test') }]);
    sensor[Symbol.dispose]();
    expect(Sensor.Alive).toBe(0);
    expect(() => sensor.Level).toThrow(
      'Sensor.Level: this Sensor pointer cannot be used, because it has been disposed',
    );
  });

  test('is released with its interfaces when it is collected', async () => {
    (() => expect(new Sensor('a').Level).toBe(2))();
    await collectGarbage();
    expect(Sensor.Alive).toBe(0);
  });

  test('gives the restricted text of an error, if that is about this failure', () => {
    using sensor = new Sensor();
    expect(() => sensor.Fail('Too warm', true)).toThrow('Sensor.Fail: Too warm (E_INVALIDARG');
    expect(() => sensor.Fail('An older one', false)).toThrow(
      new ComError(0x80070057, '', { member: 'Sensor.Fail' }).message,
    );
  });
});

describe('subscribe', () => {
  test("takes an object's events by name, until it is disposed", () => {
    using sensor = new Sensor('a');
    const heard: string[] = [];
    {
      using _watching = subscribe(sensor, { Changed: (sender, text) => void heard.push(`${sender.Name} ${text}`) });
      sensor.Raise('once', false);
    }
    sensor.Raise('too late', false);
    expect(heard).toEqual(['a once']);
    expect(() => subscribe(sensor, { Chagned: () => {} })).toThrow("no event named 'Chagned'; the events are Changed");
  });

  test('queues events from another thread, and keeps the object', async () => {
    const sensor = new Sensor('a');
    const events = subscribe(sensor, 'Changed');
    sensor.Raise('elsewhere', true);
    sensor[Symbol.dispose]();
    const heard: string[] = [];
    for await (const { args } of events) if (heard.push(`${args[0].Name} ${args[1]}`)) break;
    expect(heard).toEqual(['a elsewhere']);
  });

  test('takes the static events of a class', () => {
    const heard: unknown[] = [];
    using _ticking = subscribe(Sensor, { Ticked: (sender, number) => void heard.push(sender, number) });
    Sensor.Tick(3);
    expect(heard).toEqual([null, 3]);
  });
});

describe('a window', () => {
  test('is given to an object that takes one', () => {
    using sensor = initializeWithWindow(new Sensor(), 0x1234n);
    using device = new Device('d');
    expect(sensor.Window).toBe(0x1234n);
    expect(() => initializeWithWindow(device, 1)).toThrow(/does not offer IInitializeWithWindow/);
  });

  test('gives the instance of a class that has one for each', () => {
    using settings = getForWindow(UIViewSettings, 1);
    expect(settings.UserInteractionMode).toBe(1);
    expect(() => getForWindow(Uri, 1)).toThrow(/Uri is not made for a window/);
  });
});

test('addComponent says what is wrong with a path', () => {
  expect(() => addComponent('nowhere.dll')).toThrow(/addComponent: there is no file .*nowhere.dll/);
  expect(() => addComponent(projectPath('package.json'))).toThrow(/package.json is not a 64-bit DLL/);
  expect(() => addComponent(peerPath('winrt-peer'))).toThrow(
    /is not a WinRT component: it has no DllGetActivationFactory/,
  );
});

test('a module of format 1 works, also where code cannot be generated, and a later format is refused', async () => {
  const env = { NODE_OPTIONS: '--disallow-code-generation-from-strings' };
  const outcome = await runScript(projectPath('test/winrt/fixtures/format-1.js'), [peerPath('winrt-lab')], { env });
  expect(outcome).toEqual({ code: 0, stdout: 'b 5 6 range 2 number 3 1 true\n', stderr: '' });
  expect(() => projection(2)).toThrow(/imported by a later tscom, in format 2/);
});
