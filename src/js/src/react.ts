'use client';

import { createContext, createElement, useCallback, useContext, useEffect, useMemo, useSyncExternalStore } from 'react';
import type { ReactElement, ReactNode } from 'react';
import type { Core } from './core/core.js';
import type { LogEntry } from './core/log.js';
import { initialView } from './core/views.js';
import { watched } from './core/watched.js';
import type { RootIntent, RootView } from './generated/passkey-core.js';

interface Source extends Pick<Core, 'view' | 'logs' | 'send'> {
  /** What a server renders. Hydration must see the same, even if the core has moved on by then. */
  first: { view: RootView; logs: readonly LogEntry[] };
}

const NO_LOGS: readonly LogEntry[] = [];
const SourceContext = createContext<Source | undefined>(undefined);

/** Starts the core in the browser, and hands it to the hooks. Make the core outside any component: it outlives them all. */
export function PasskeyProvider({ core, children }: { core: Core; children?: ReactNode }): ReactElement {
  useEffect(() => void core.start().catch(console.error), [core]);
  const value = useMemo(() => ({ view: core.view, logs: core.logs, send: core.send, first: { view: initialView, logs: NO_LOGS } }), [core]);
  return createElement(SourceContext.Provider, { value }, children);
}

export interface MockProps {
  view?: RootView;
  logs?: readonly LogEntry[];
  onDispatch?: (event: RootIntent) => unknown;
  children?: ReactNode;
}

/** For tests and stories: shows the view that it is given, and loads no core. */
export function MockPasskeyProvider({ view = initialView, logs = NO_LOGS, onDispatch, children }: MockProps): ReactElement {
  const send = useCallback(async (event: RootIntent) => void (await onDispatch?.(event)), [onDispatch]);
  const value = useMemo(() => ({ view: watched(view)[0], logs: watched(logs)[0], send, first: { view, logs } }), [view, logs, send]);
  return createElement(SourceContext.Provider, { value }, children);
}

export function useViewModel(): RootView {
  const { view, first } = useSource();
  return useSyncExternalStore(view.subscribe, view.get, () => first.view);
}

/** The core's `send`. It is the same function at every render. */
export function useDispatch(): Core['send'] {
  return useSource().send;
}

export function useLogs(): readonly LogEntry[] {
  const { logs, first } = useSource();
  return useSyncExternalStore(logs.subscribe, logs.get, () => first.logs);
}

function useSource(): Source {
  const source = useContext(SourceContext);
  if (!source) throw new Error('This hook needs a PasskeyProvider or a MockPasskeyProvider above it.');
  return source;
}
