// The decoder's module, as `CompiledDecoder` calls it. This folder is AssemblyScript.
import { Decoder } from '../../src/matching/hmm/decoder';
import { Settings } from '../../src/matching/hmm/settings';
import { Graph } from '../../src/network/graph';
import { GraphArrays } from '../../src/network/graph-arrays';

const arrays = new GraphArrays();
const settings = new Settings();
let decoder: Decoder | null = null;

/** All kinds of typed array are laid out alike, so one of bytes can stand in any field. */
export function reserveArray(field: i32, bytes: i32): usize {
  const array = new Uint8Array(bytes);
  store<Uint8Array>(changetype<usize>(arrays) + field * sizeof<usize>(), array);
  return changetype<usize>(array);
}

export function settingsAddress(): usize {
  return changetype<usize>(settings);
}

export function open(): void {
  decoder = new Decoder(new Graph(arrays), settings);
}

export function reserve(length: i32): usize {
  return changetype<usize>(decoder!.reserve(length));
}

export function decode(): usize {
  return changetype<usize>(decoder!.decode());
}
