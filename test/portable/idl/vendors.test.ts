// What vendors' files do that the manuals of IDL do not lead one to expect.
import { importIdl, type ImportOptions } from 'tscom/idl';
import { describe, expect, test } from 'vitest';
import { layoutOf } from '../../../framework/model/index.js';
import { tempFolder } from '../../support/index.js';
import { freshGuid, importText, load, systemIdl, typeErrors } from './support.js';

const oneLine = (text: string) =>
  text
    .replace(/,\n\s*(?=[)\]])/g, '')
    .replace(/(?<=[([])\n\s*/g, '')
    .replace(/\s+/g, ' ');

/** The output for an interface with these methods, which must load and have no gap. */
function callable(methods: string, attributes = 'object') {
  const { text, gaps } = importText(`[${attributes}, uuid(*)] interface IFoo : IUnknown { ${methods} }`);
  expect(gaps).toEqual([]);
  load(text);
  return oneLine(text);
}

const reasonsIn = (text: string, options?: ImportOptions) => importText(text, options).gaps.map(({ reason }) => reason);

describe('a stated attribute', () => {
  test.each([
    [
      '[in] long max, [out, size_is(,max), length_is(,*got)] BSTR** v, [out, retval] long* got',
      "t.allocatedArray(t.bstr, 'max', 'got')",
    ],
    ['[out, length_is(*got)] BSTR v[8], [out] long* got', "t.array(t.bstr, 8, 'got')"],
    [
      '[in] DWORD n, [in, size_is(n)] DWORD* pMaxWait, [out, size_is(,n)] VARIANT** ppValues',
      "t.allocatedArray(t.variant, 'n')",
    ],
    [
      '[in] long maxPeers, [out, size_is(,*n)] IUnknown*** peers, [out, retval] long* n',
      "t.allocatedArray(t.ref(IUnknown), 'n')",
    ],
    ['[in, out] SAFEARRAY(double) xyz', "t.safeArray(t.f64, { inPlace: true })('xyz').inOut()"],
    ['[out, annotation("_COM_Outptr_result_maybenull_")] IStream** found', '() => ComPtr<IStream> | null'],
    ['[in, optional, defaultvalue("now")] DATE* when', '(when: Date) => void'],
  ])('is honoured in %s', (parameters, expected) => {
    expect(callable(`HRESULT M(${parameters});`)).toContain(expected);
  });

  test.each([
    ['HRESULT M([in] long n, [out, length_is(n)] long* v);', 'its length_is has no size_is'],
    ['HRESULT M([in] long n, [in, size_is(n)] IUnknown* v);', 'its size_is does not fit'],
    ['HRESULT M([in] long n, [out, first_is(n)] BSTR v[8]);', 'given by first_is'],
    ['HRESULT M([in] long n, [out, max_is(n)] long* v);', 'given by max_is'],
    ['typedef struct { long n; [length_is(n)] BSTR v[8]; } S; HRESULT M([out] S* s);', 'its length_is has no size_is'],
    ['typedef [represent_as(Local)] long Wire; HRESULT M([out] Wire* v);', 'only how its type is marshaled'],
    ['HRESULT M(const char* format, ...);', "it ends in '...'"],
    ['HRESULT M([in] const BYTE* start, [in] const BYTE* end);', 'a buffer with no size_is'],
  ])('makes a gap of %s', (method, reason) => {
    const text = `[object, uuid(*)] interface IFoo : IUnknown { ${method} HRESULT After(); }`;
    expect(reasonsIn(text)).toEqual([expect.stringContaining(reason)]);
  });
});

test.each([
  ['[out] QUAD value', "t.array(t.i32, 4)('value').out()"],
  ['[out, length_is(4)] QUAD value', "t.array(t.i32, 4)('value').out()"],
  ['[in] QUAD value', "t.array(t.i32, 4)('value')"],
  ['[out] QUAD* value', "t.allocatedArray(t.i32, 4)('value').out()"],
])('the size_is of a typedef is honoured in %s', (parameter, expected) => {
  expect(callable(`typedef [size_is(4)] long* QUAD; HRESULT M(${parameter});`)).toContain(expected);
});

test('SAL does not make an array of an object or an integer', () => {
  const reads = '[in, annotation("_In_reads_(n)")]';
  expect(callable(`HRESULT M(${reads} IStream* stream, ${reads} LPARAM buttons, [in] DWORD n);`)).toContain(
    "t.isize('buttons'), t.u32('n')]",
  );
});

test('a pointer to a byte is a buffer inside a library, where nothing checks it', () => {
  const methods = 'HRESULT Fill([out] BYTE* digest); HRESULT Level([out, retval] BYTE* level);';
  const { gaps } = importText(`library Code { [object, uuid(*)] interface ICode : IUnknown { ${methods} } }`);
  expect(gaps.map(({ name }) => name)).toEqual(['ICode.Fill']);
});

test.each([
  ['local', 'HRESULT Find([in] DWORD start, [in] DWORD length, [out] IEnumUnknown** ppResult);'],
  ['local', 'HRESULT Write([in] void* samples, [in] UINT frameCount, [out] UINT* framesWritten);'],
  ['object', 'HRESULT Tune([in, unique] DWORD* pdwBufferTime, [in, unique] DWORD* pdwMaxSize);'],
])('a single value beside a length is no array: %s %s', (attributes, method) => {
  expect(callable(method, attributes)).not.toContain('t.array');
});

test('a retval does not hide a native return value, and a declared handle is no struct', () => {
  const handle = 'typedef struct TrackerHandle__ { int unused; }* TrackerHandle;';
  expect(callable(`${handle} boolean M([in] TrackerHandle handle, [out, retval] long* value);`, 'local')).toContain(
    "[t.handle('handle'), t.i32('value').out()], t.returns(t.bool8)",
  );
});

describe('dialects', () => {
  test("ODL's boolean has two bytes, and IDL's one", () => {
    const text = `[odl, uuid(${freshGuid()})] interface IFlags : IUnknown { HRESULT Ask([in, out] boolean* done); };`;
    expect(importIdl('flags.odl', { text }).text).toContain("t.variantBool('done')");
    expect(importIdl('flags.idl', { text }).text).toContain("t.bool8('done')");
  });

  test('far is ignored before a pointer, and is still a name', () => {
    expect(callable('typedef const void far* DATA; HRESULT M([in] DATA data, [in] long far);')).toContain(
      "[t.address('data'), t.i32('far')]",
    );
  });

  test('a type may be written in another letter case', () => {
    expect(callable('HRESULT M([in] Date when, [out] bool* late);')).toContain(
      "[t.date('when'), t.bool('late').out()]",
    );
  });

  test('a help string may run over lines, and declare_guid gives a constant', () => {
    const guid = freshGuid();
    const { text } = importText(`declare_guid(CLSID_Lamp, ${guid});
      [uuid(*), helpstring("first
        second")] interface IFoo : IUnknown {}`);
    expect(text).toContain('/** first second */');
    expect(load(text).CLSID_Lamp).toBe(guid);
  });

  test.each([[[]], ...(systemIdl ? [[[systemIdl]]] : [])])(
    'winerror.h gives its macros, with the folders %j',
    (include) => {
      const text =
        '#include "winerror.h"\nconst HRESULT A = E_FAIL, B = MAKE_HRESULT(SEVERITY_ERROR, FACILITY_ITF, 7);';
      expect(load(importText(text, { include }).text)).toEqual({ A: 0x80004005 | 0, B: 0x80040007 | 0 });
    },
  );

  test("OleView's listing of IDispatch's own methods is dropped", () => {
    const { library } = importText(`[uuid(*)] dispinterface Cell { properties: methods:
      [id(0x60000000), restricted] void QueryInterface([in] GUID* a, [out] void** b);
      [id(0x60010003), restricted] void Invoke([in] long a, [in] DISPPARAMS* b);
      [id(1), propget] long Size(); [id(2)] void Release(); };`);
    expect(library.interfaces.at(-1)?.methods.map(({ key }) => key)).toEqual(['Size', 'Release']);
  });

  test.each([
    'runtimeclass Lamp { Lamp(); }',
    'interface ILamp { String Name { get; }; }',
    'interface ILamp { Int32 Add(Int32 a); }',
  ])('MIDL 3.0 is sent to its .winmd: %s', (body) => {
    expect(() => importText(`namespace Demo { ${body} }`)).toThrow(/MIDL 3\.0.*\.winmd/);
  });
});

describe('importlib', () => {
  const host = `library Host { importlib("other.dll"); importlib("stdole2.tlb");
    [dual, uuid(*)] interface IHost : IDispatch {
      [id(1), propget] HRESULT Face([out, retval] IFontDisp** value);
      [id(2), propget] HRESULT Logo([out, retval] Picture** value);
      [id(3), propget] HRESULT Tint([out, retval] OtherColor* value);
      [id(4)] HRESULT Paint([in, defaultvalue(otherRed)] long colour);
    };
    [dual, uuid(*)] interface IDerived : IOther {};
  }`;

  test('of a library that is not found costs only what mentions it', () => {
    const { gaps, omissions, text } = importText(host);
    const namesLibrary = expect.stringContaining('may come from other.dll (not found');
    expect([...gaps, ...omissions]).toEqual(
      ['IHost.get_Tint', 'IHost.Paint', 'IDerived'].map((name) => ({ name, reason: namesLibrary })),
    );
    expect(text).toContain('readonly Face!: ComPtr<IFontDisp>;');
    expect(text).toContain('readonly Logo!: ComPtr<IPictureDisp>;');
  });

  test('of a library that cannot be read says why', () => {
    using folder = tempFolder({ 'other.dll': '' });
    const readLibrary = () => {
      throw new Error('it is damaged');
    };
    expect(reasonsIn(host, { include: [folder.path], readLibrary })[0]).toContain('other.dll (it is damaged)');
  });
});

test.each(['ts', 'js'] as const)('two versions of an interface load together, as %s', (format) => {
  const iid = freshGuid();
  const versions = ['HRESULT A([in] long a);', 'HRESULT A([in] BSTR a); HRESULT B();'].map(
    (methods) => load(importText(`[uuid(${iid})] interface IFoo : IUnknown { ${methods} }`, { format }).text).IFoo,
  );
  expect(new Set(versions).size).toBe(2);
});

test('unknown options and names are refused', () => {
  const text = '[dual, uuid(*)] interface IFoo : IDispatch { HRESULT Find([out, retval] IFoo** found); }';
  expect(() => importText(text, { includes: [] } as any)).toThrow("did you mean 'include'?");
  expect(() => importText(text, { nullable: ['IFoo.Fnid'] })).toThrow('did you mean IFoo.Find?');
  expect(() => importText(text, { items: { IFoo: 'IFoo' } })).toThrow('IFoo is not a collection');
});

const OFFICE = `
  [uuid(*)] interface IListener : IUnknown { HRESULT Notify([in] long code); }
  [uuid(*)] interface IPick : IUnknown {
    HRESULT Pick([in] DWORD n, [in, size_is(n)] DWORD* handles);
    HRESULT Start([in] IListener* listener);
    HRESULT Name([in] IEnumString* names);
  }
  [dual, uuid(*)] interface ILink : IDispatch {
    [propget] HRESULT Next([out, retval] ILink** value);
    [propget] HRESULT First([out, retval] ILink** value);
    [propget] HRESULT Current([out, retval] ILink** value);
    [propget] HRESULT Text([out, retval] BSTR* value);
    HRESULT Find([in] BSTR text, [out, retval] ILink** value);
  }
  [dual, uuid(*)] interface ILinks : IDispatch {
    [id(0)] HRESULT Item([in] VARIANT* index, [out, retval] ILink** value);
    [id(-4), propget] HRESULT _newEnum([out, retval] IUnknown** value);
  }
  [dual, uuid(*)] interface ICells : IDispatch { [id(-4), propget] HRESULT _NewEnum([out, retval] IUnknown** value); }
  [dual, uuid(*)] interface IApp : IDispatch {
    [propget] HRESULT Visible([in, lcid] long lcid, [out, retval] VARIANT_BOOL* value);
    [propput] HRESULT Visible([in, lcid] long lcid, [in] VARIANT_BOOL value);
    [propget] HRESULT Look([out, retval] VARIANT* value);
    [propput] HRESULT Look([in] VARIANT* value);
    [propget] HRESULT Links([out, retval] ILinks** value);
    [propget] HRESULT Cells([out, retval] ICells** value);
    [propget] HRESULT Picker([out, retval] IPick** value);
    [propputref] HRESULT Picker([in] IPick* value);
  }
  [uuid(*)] coclass App { [default] interface IApp; }`;

const CLIENT = `
  import { createInstance, type Implementation, retain, wrap } from 'tscom';
  import { App, IListener, IPick } from './BINDINGS.js';
  const app = createInstance(App);
  app.Visible = !app.Visible;
  app.put_Visible(undefined, true);
  app.Look = 'x';
  for (const link of app.Links) link.Next.Next.Text.toUpperCase();
  for (const cell of app.Cells) cell.Text.toUpperCase();
  // @ts-expect-error: it has a Next, but is no enumerator
  for (const _link of app.Links.Item(1));
  // @ts-expect-error: it may be null
  app.Links.Item(1).Find('x').Text.trim();
  app.Picker.Pick([1, 2]);
  app.Picker.Pick(new Uint32Array(2));
  // @ts-expect-error: not numbers
  app.Picker.Pick(['1']);
  app.Picker.Start((code) => void code.toFixed());
  app.Picker.Start({ Notify: (code) => void code.toFixed() });
  app.Picker.Start(null);
  app.Picker.Name(['a', 'b']);
  export const start: Implementation<IPick>['Start'] = (listener) => retain(listener!).cast(IListener).Notify(1);
  wrap({ Pick: (handles) => handles.subarray(1), Start: (listener) => listener?.cast(IPick), Name() {} }, IPick);
  export class Picker implements IPick {
    Pick(_handles: Uint32Array) {}
    Start(listener: IListener | null) { retain(listener!).Notify(1); }
    Name() {}
  }`;

test('both outputs compile, and read like VBA', () => {
  const options = { nullable: ['ILink.Find'], items: { ICells: 'ILink' } };
  const modules = {
    'decorated.ts': importText(OFFICE, options).text,
    'stored.d.ts': importText(OFFICE, { ...options, format: 'js' }).declarations ?? '',
    'decorated-client.ts': CLIENT.replace('BINDINGS', 'decorated'),
    'stored-client.ts': `${CLIENT.replace('BINDINGS', 'stored')} app.Picker = new Picker(); app.Picker = null;`,
  };
  expect(typeErrors(modules, { skipLibCheck: false })).toEqual([]);
});

test('a pointer to a struct that only gives it a type is a handle', () => {
  const text = callable('typedef struct { int _; } *KEYFRAME; HRESULT M([in] KEYFRAME after, [out] KEYFRAME* added);');
  expect(text).toContain("t.handle('after'), t.handle('added').out()");
});

test('a cpp_quote may run on over lines', () => {
  const { text } = importText('cpp_quote("\n// Levels\n#define LOW 1\n#define HIGH 2\n")');
  expect(load(text)).toMatchObject({ LOW: 1, HIGH: 2 });
});

test('IUnknown under another name, as libraries for Visual Basic have it, is a base like IUnknown', () => {
  const { text, omissions } = importText(`
    [odl, uuid(00000000-0000-0000-C000-000000000046)] interface IUnknownCallable {
      long QueryInterface([in] long iid, [in, out] long* object); long AddRef(); long Release();
    }
    [odl, uuid(*)] interface IFrame : IUnknownCallable { HRESULT Attach([in] IUnknownCallable* site); }`);
  expect(omissions).toEqual([]);
  expect(text).toContain('class IFrame extends IUnknown {');
  expect(text).toContain('t.ref(IUnknown)');
});

describe('what C compilers see in another form than MIDL', () => {
  test.each([
    ['typedef DWORD *AREA_F;', 'typedef struct { AREA_F area; } JOB;', '[in] JOB* job'],
    ['typedef IUnknown *ISample;', '', '[in] ISample* sample'],
    ['typedef void *NOTIFYCALLBACK;', '', '[in] NOTIFYCALLBACK* notify'],
  ])('is no pointer in %s', (standIn, types, parameter) => {
    const text = `cpp_quote("#if 0") ${standIn} cpp_quote("#endif") ${types}
      [object, local, uuid(*)] interface IFoo : IUnknown { HRESULT M(${parameter}); }`;
    expect(reasonsIn(text)).toEqual([expect.stringContaining('is only a stand-in')]);
  });

  test('is a PROPVARIANT by the tag of its marshaled form', () => {
    const form = 'struct tag_inner_PROPVARIANT { VARTYPE vt; BYTE pad1, pad2; ULONG pad3; hyper value[2]; };';
    expect(callable(`${form} HRESULT M([out] struct tag_inner_PROPVARIANT* value);`)).toContain(
      "t.propVariant('value')",
    );
  });

  test('has the selector once where a C header repeats it for MIDL', () => {
    const declaration = `typedef struct { USHORT family;
      union switch (USHORT family) u { case 2: ULONG four; case 23: USHORT six[8]; }; } ADDRESS;`;
    using folder = tempFolder({ 'address.h': declaration });
    const sizeIn = (text: string) =>
      layoutOf(load(importText(text, { include: [folder.path], only: ['ADDRESS'] }).text).ADDRESS.model).size;
    expect([sizeIn('import "address.h";'), sizeIn(declaration)]).toEqual([20, 24]);
  });
});
