import type { ComponentChildren, JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { linkTo } from '../../../report/page/address.ts';
import { commandLine } from '../../command-line.ts';
import type { Call, Form, Run, Values } from '../../protocol.ts';
import { ask } from '../api.ts';
import { Problem } from './problem.tsx';

export async function launch(call: Call): Promise<void> {
  location.hash = linkTo('run', { id: (await ask<Run>('POST', 'runs', call)).id });
}

/** Cards of fields, and below them the command that they make, with the button that runs it. */
export function Launch({
  form,
  values,
  children,
}: {
  form: Form;
  values: Values;
  children: ComponentChildren;
}): JSX.Element {
  const [error, setError] = useState<string | undefined>(undefined);
  const isSending = useRef(false);
  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (isSending.current) return;
    isSending.current = true;
    await launch({ command: form.command, values }).catch(({ message }: Error) => setError(message));
    isSending.current = false;
  }
  // Enter in a field would start a job that is only half described.
  const holdBack = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && event.target instanceof HTMLInputElement) event.preventDefault();
  };
  return (
    <form class="page" onSubmit={submit} onKeyDown={holdBack}>
      {children}
      <section class="card stack" aria-label="Run it">
        <div class="row launch">
          <button class="button primary">Run {form.command}</button>
          <Command form={form} values={values} />
        </div>
        <Problem text={error} />
      </section>
    </form>
  );
}

export function Command({ form, values }: { form: Form; values: Values }): JSX.Element {
  const text = commandLine(form, values);
  const code = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState('');
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(text).then(
      () => setCopied(text),
      () => getSelection()?.selectAllChildren(code.current!),
    );
  return (
    <div class="command" role="group" aria-label="The same as a command">
      <code ref={code}>{text.split(/(--[a-z-]+)/).map((part, i) => (i % 2 ? <span>{part}</span> : part))}</code>
      <button type="button" class="button" aria-live="polite" onClick={copy}>
        {copied === text ? 'Copied' : 'Copy'}
      </button>
    </div>
  );
}
