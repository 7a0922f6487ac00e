// What a reader has chosen lives in the address, `#trips?trip=ID`, so that any view can be linked to.
import { useEffect, useState } from 'preact/hooks';

function parse(): { view: string; choices: URLSearchParams } {
  const [, view, query] = /^#?([^?]*)\??(.*)$/s.exec(location.hash)!;
  return { view, choices: new URLSearchParams(query) };
}

/** The view in the address, and a number that changes whenever the reader follows a link. */
export function useAddress(): { view: string; visit: number } {
  const [visit, setVisit] = useState(0);
  useEffect(() => {
    const follow = (): void => setVisit((count) => count + 1);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return { view: parse().view, visit };
}

export function linkTo(view: string, choices: Record<string, string>): string {
  return `#${view}?${new URLSearchParams(choices)}`;
}

/** State that is kept in the address. With `allowed`, any other value there gives way to `initial`. */
export function useChoice<T extends string = string>(
  name: string,
  initial: NoInfer<T>,
  allowed?: readonly T[],
): [T, (value: T) => void] {
  const [value, setValue] = useState(() => parse().choices.get(name) as T | null);
  const choose = (chosen: T): void => {
    setValue(chosen);
    const { view, choices } = parse();
    choices.set(name, chosen);
    try {
      history.replaceState(null, '', linkTo(view, Object.fromEntries(choices)));
    } catch {
      // Safari refuses more than 100 changes in a few seconds, which a slider reaches. The next one catches up.
    }
  };
  return [value !== null && (allowed?.includes(value) ?? true) ? value : initial, choose];
}

/** A whole number from 0 to `greatest` that is kept in the address. */
export function useNumberChoice<Initial extends number | null>(
  name: string,
  initial: Initial,
  greatest: number,
): [number | Initial, (value: number | Initial) => void] {
  const [text, choose] = useChoice(name, '');
  return [/^\d+$/.test(text) && +text <= greatest ? +text : initial, (value) => choose(String(value ?? 'all'))];
}
