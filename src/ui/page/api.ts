import { useEffect, useState } from 'preact/hooks';

const NO_SERVER = 'tragitto ui does not answer. If it has stopped, start it again and open its new link.';
const POLL_MS = 400;

/** Fails with the server's own words. */
export async function ask<T>(method: string, path: string, body?: object, signal?: AbortSignal): Promise<T> {
  const content = body && { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const response = await fetch(`api/${path}`, { method, signal, ...content }).catch(() => {
    throw new Error(NO_SERVER);
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** What the server has at a path. It is fetched again for as long as it `changes`, and when `renew` is called. */
export function useFetched<T>(
  path: string,
  changes: (value: T) => boolean = () => false,
): { value?: T; error?: string; renew: () => void } {
  const [state, setState] = useState<{ value?: T; error?: string }>({});
  const [round, setRound] = useState(0);
  const renew = (): void => setRound((count) => count + 1);
  useEffect(() => {
    let [isWanted, timer] = [true, 0];
    ask<T>('GET', path).then(
      (value) => {
        if (!isWanted) return;
        setState({ value });
        if (changes(value)) timer = setTimeout(renew, POLL_MS);
      },
      ({ message }: Error) => {
        if (!isWanted) return;
        setState(({ value }) => ({ value, error: message }));
        // A tunnel may come back.
        if (state.value !== undefined && changes(state.value)) timer = setTimeout(renew, 10 * POLL_MS);
      },
    );
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [path, round]);
  return { ...state, renew };
}

/** Sends files into one new folder, and gives their paths. `fetch` cannot tell how much has gone. */
export async function upload(files: File[], onShare: (share: number) => void, signal: AbortSignal): Promise<string[]> {
  const id = crypto.getRandomValues(new Uint32Array(1))[0].toString(16).padStart(8, '0');
  const total = files.reduce((sum, { size }) => sum + size, 0) || 1;
  const paths: string[] = [];
  let sent = 0;
  for (const file of files) {
    const request = new XMLHttpRequest();
    request.open('PUT', `api/uploads/${id}/${encodeURIComponent(file.name)}`);
    request.setRequestHeader('content-type', 'application/octet-stream');
    request.upload.onprogress = ({ loaded }) => onShare((sent + loaded) / total);
    signal.onabort = () => request.abort();
    await new Promise((done) => {
      request.onloadend = done;
      request.send(file);
    });
    if (request.status !== 200) {
      throw new Error(
        request.responseText || `${file.name} could not be sent. For a folder, or a very large file, type its path.`,
      );
    }
    paths.push(JSON.parse(request.responseText).path);
    sent += file.size;
  }
  return paths;
}
