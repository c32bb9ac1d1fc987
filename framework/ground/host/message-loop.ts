import { isMainThread } from './thread.js';

/** What dispatches this thread's window messages. native-host/addon/apartment/message_loop.h has the same numbers. */
export const MessageLoop = { pumped: 0, embedders: 1, polled: 2 } as const;

/**
 * Electron turns libuv from a loop of its own, which must not be made to wait. That loop dispatches messages in the
 * main process, and in no other. A worker of Node's, and Electron run as Node, have libuv to themselves.
 */
export function messageLoopOfThread(): number {
  const { type } = process as { type?: string };
  if (!('electron' in process.versions) || type === undefined || !isMainThread()) return MessageLoop.pumped;
  return type === 'browser' ? MessageLoop.embedders : MessageLoop.polled;
}
