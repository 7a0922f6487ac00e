import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { Overview, Payload, SectionName } from '../payload.ts';
import type { Base } from './map/base.ts';

type Section<Name extends SectionName> = NonNullable<Payload[Name]>;

/** What every view can count on. */
export interface Report {
  overview: Overview;
  base: Base;
}

export const ReportContext = createContext<Report | undefined>(undefined);

export function useReport(): Report {
  return useContext(ReportContext)!;
}

export function hasSection(name: SectionName): boolean {
  return document.getElementById(`data-${name}`) !== null;
}

const loaded = new Map<SectionName, Promise<unknown>>();

export function loadSection<Name extends SectionName>(name: Name): Promise<Section<Name>> {
  if (!loaded.has(name)) loaded.set(name, unpack(document.getElementById(`data-${name}`)!.textContent!));
  return loaded.get(name) as Promise<Section<Name>>;
}

async function unpack(base64: string): Promise<unknown> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

/** A section once it is unpacked: undefined until then, and null where the report has none. */
export function useSection<Name extends SectionName>(name: Name): Section<Name> | null | undefined {
  const [section, setSection] = useState<Section<Name> | null | undefined>(hasSection(name) ? undefined : null);
  useEffect(() => {
    if (hasSection(name)) void loadSection(name).then(setSection);
  }, [name]);
  return section;
}
