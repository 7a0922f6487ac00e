import type { JSX } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { upload } from '../api.ts';
import { useStart } from '../drafts.ts';
import { Problem } from './problem.tsx';

interface Props {
  label: string;
  /** Whether it takes a path on each line. */
  several: boolean;
  required?: boolean;
  value: string;
  onChange: (paths: string, isNewFile?: boolean) => void;
}

/** A path on the server's machine: typed, or that of what was dropped or picked. */
export function FileField({ label, several, required, value, onChange }: Props): JSX.Element {
  const id = useId();
  const { folder } = useStart();
  const picker = useRef<HTMLInputElement>(null);
  const sending = useRef<AbortController | null>(null);
  const [share, setShare] = useState<number | undefined>(undefined);
  const [error, setError] = useState<string | undefined>(undefined);
  const [isUnder, setUnder] = useState(false);
  useEffect(() => () => sending.current?.abort(), []);

  async function send(files: File[]): Promise<void> {
    if (files.length === 0) return;
    sending.current?.abort();
    const { signal } = (sending.current = new AbortController());
    setError(undefined);
    setShare(0);
    try {
      const [first, ...others] = await upload(files, setShare, signal);
      // Several files are read as their folder is, which keeps the parts of a shapefile together.
      onChange(others.length > 0 ? first.slice(0, -files[0].name.length) : first, true);
    } catch (failure) {
      if (!signal.aborted) setError((failure as Error).message);
    }
    if (sending.current.signal === signal) setShare(undefined);
  }

  const typing = {
    id,
    required,
    value,
    spellcheck: false,
    placeholder: `or type a path, whole or from ${folder}`,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onChange(currentTarget.value),
  };
  return (
    <div
      class={isUnder ? 'drop under' : 'drop'}
      onDragOver={() => setUnder(true)}
      onDragLeave={() => setUnder(false)}
      onDrop={(event) => {
        setUnder(false);
        void send([...(event.dataTransfer?.files ?? [])]);
      }}
    >
      <div class="row">
        <label for={id}>{label}</label>
        <button
          type="button"
          class="button"
          aria-label={`Choose files: ${label}`}
          onClick={() => picker.current!.click()}
        >
          Choose files…
        </button>
        {share === undefined ? (
          <span class="hint">or drop them here</span>
        ) : (
          <>
            <progress value={share} aria-label="Sent" />
            <button type="button" class="link" onClick={() => sending.current!.abort()}>
              Cancel
            </button>
          </>
        )}
      </div>
      <input
        ref={picker}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          void send([...currentTarget.files!]);
          currentTarget.value = '';
        }}
      />
      {several ? (
        <textarea {...typing} rows={value.split('\n').length} />
      ) : (
        <input {...typing} type="text" autocomplete="off" />
      )}
      <Problem text={error} />
    </div>
  );
}
