// DCOM: naming another machine, and the security that its proxies need.
import { CLASS_CONTEXTS } from '../../core/objects/create-instance.js';
import type { Lineage } from '../../core/pointers/cell.js';
import { release } from '../../core/pointers/unknown.js';
import { readAddress, readI32, write32, writeAddress, writeGuid } from '../../ground/memory/access.js';
import { allocate, Scratch, withScratch } from '../../ground/memory/allocation.js';
import { callSlot, rawFunction } from '../../ground/memory/raw-call.js';
import { writeWide } from '../../ground/memory/text.js';
import { loadBuiltIn } from '../../model/built-in.js';
import { IUNKNOWN_MODEL } from '../../model/index.js';
import { AUTHENTICATION_LEVELS, type CreateOptions, type Credentials } from './options.js';

const CoCreateInstanceEx = rawFunction('ole32', 'CoCreateInstanceEx');
const CoSetProxyBlanket = rawFunction('ole32', 'CoSetProxyBlanket');

const COSERVERINFO = { size: 32, name: 8, security: 16 } as const;
const COAUTHINFO = { size: 40, service: 0, level: 16, impersonation: 20, identity: 24 } as const;
/** Each text is a pointer and then a length. */
const COAUTHIDENTITY = { size: 48, user: 0, domain: 16, password: 32, flags: 44 } as const;
const MULTI_QI = { size: 24, iid: 0, pointer: 8, hresult: 16 } as const;

const CLSCTX_REMOTE_SERVER = 0x10;
const RPC_C_AUTHN_WINNT = 10;
const RPC_C_IMP_LEVEL_IMPERSONATE = 3;
const SEC_WINNT_AUTH_IDENTITY_UNICODE = 2;

interface Blanket {
  readonly service: number;
  readonly level: number;
  /** The address of a COAUTHIDENTITY, or 0 for the process's own. */
  readonly identity: number;
}

// COM keeps the address for as long as any proxy that uses it, so each account is written once and never freed.
const identities = new Map<string, number>();

function identityOf(credentials: Credentials): number {
  const [, prefix, name] = (credentials.domain ? null : /^(.*)\\(.*)$/.exec(credentials.user)) ?? [];
  const texts = {
    user: name ?? credentials.user,
    domain: credentials.domain || (prefix ?? ''),
    password: credentials.password,
  };
  const key = JSON.stringify(texts);
  const known = identities.get(key);
  if (known) return known;
  const identity = allocate(COAUTHIDENTITY.size);
  for (const field of ['user', 'domain', 'password'] as const) {
    const text = allocate(2 * texts[field].length + 2);
    writeWide(text, texts[field]);
    writeAddress(identity + COAUTHIDENTITY[field], text);
    write32(identity + COAUTHIDENTITY[field] + 8, texts[field].length);
  }
  write32(identity + COAUTHIDENTITY.flags, SEC_WINNT_AUTH_IDENTITY_UNICODE);
  identities.set(key, identity);
  return identity;
}

function blanketOf({ credentials, authentication }: CreateOptions): Blanket | undefined {
  if (!credentials && !authentication) return undefined;
  return {
    service: authentication === 'none' ? 0 : RPC_C_AUTHN_WINNT,
    // Windows refuses an activation below this level.
    level: AUTHENTICATION_LEVELS[authentication ?? 'integrity'],
    identity: credentials ? identityOf(credentials) : 0,
  };
}

/** What makes every proxy that comes from the object call as the options say. */
export function securityOf(options: CreateOptions): Lineage | undefined {
  const blanket = blanketOf(options);
  if (!blanket) return undefined;
  const { service, level, identity } = blanket;
  const prepare = (address: number, partner = 0): void => {
    const cover = (proxy: number): number =>
      CoSetProxyBlanket.on(partner, proxy, service, 0, 0, level, RPC_C_IMP_LEVEL_IMPERSONATE, identity, 0);
    // It fails for what is not a proxy, such as an object of our own that has come back.
    if (cover(address) < 0) return;
    // QueryInterface and Release travel under the blanket of the object's IUnknown, which is a proxy of its own.
    withScratch(24, (iid) => {
      writeGuid(iid, IUNKNOWN_MODEL.iid);
      const unknown = callSlot(address, 0, [iid, iid + 16], partner) < 0 ? 0 : readAddress(iid + 16);
      if (unknown === 0) return;
      cover(unknown);
      release(unknown, partner);
    });
  };
  return { prepare };
}

function isThisMachine(name: string): boolean {
  return ['.', 'localhost', loadBuiltIn('node:os').hostname().toLowerCase()].includes(name.toLowerCase());
}

/** Runs `use` with the CLSCTX and the COSERVERINFO, or 0, that the options mean. */
export function withLocation<Result>(
  options: CreateOptions,
  use: (context: number, serverInfo: number) => Result,
): Result {
  const local = CLASS_CONTEXTS[options.context ?? 'any'];
  if (options.server === undefined) return use(local, 0);
  const name = options.server.replace(/^\\\\(?=.)/, '');
  const scratch = new Scratch();
  try {
    const [info, text] = [scratch.allocate(COSERVERINFO.size), scratch.allocate(2 * name.length + 2)];
    writeWide(text, name);
    writeAddress(info + COSERVERINFO.name, text);
    const blanket = blanketOf(options);
    if (blanket) {
      const security = scratch.allocate(COAUTHINFO.size);
      write32(security + COAUTHINFO.service, blanket.service);
      write32(security + COAUTHINFO.level, blanket.level);
      write32(security + COAUTHINFO.impersonation, RPC_C_IMP_LEVEL_IMPERSONATE);
      writeAddress(security + COAUTHINFO.identity, blanket.identity);
      writeAddress(info + COSERVERINFO.security, security);
    }
    // COM tries any local context first, and would make the object here whatever the name says.
    return use(CLSCTX_REMOTE_SERVER | (isThisMachine(name) ? local : 0), info);
  } finally {
    scratch.release();
  }
}

/** An owned IUnknown of a new object on the machine that the options name, or a negative HRESULT. */
export function createRemote(clsid: string, options: CreateOptions): number {
  return withScratch(32 + MULTI_QI.size, (guids) => {
    const wanted = guids + 32;
    writeGuid(guids, clsid);
    writeGuid(guids + 16, IUNKNOWN_MODEL.iid);
    writeAddress(wanted + MULTI_QI.iid, guids + 16);
    const hresult = withLocation(options, (context, info) => CoCreateInstanceEx(guids, 0, context, info, 1, wanted));
    const outcome = hresult < 0 ? hresult : readI32(wanted + MULTI_QI.hresult);
    return outcome < 0 ? outcome : readAddress(wanted + MULTI_QI.pointer);
  });
}
