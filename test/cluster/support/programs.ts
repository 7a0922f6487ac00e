import { execFile } from 'node:child_process';

/** Runs a program to its end, and gives its exit status and what it printed. */
export function runProgram(program, args, options = {}) {
  return new Promise((resolve) => {
    execFile(program, args, { maxBuffer: 1 << 28, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** The same for a program that must succeed: gives its standard output. */
export async function outputOf(program, args, options = {}) {
  const { status, stdout, stderr } = await runProgram(program, args, options);
  if (status === 0) return stdout;
  throw new Error(`${program} ${args[0]} ended with ${status}:\n${stdout.slice(-2000)}${stderr.slice(-3000)}`);
}
