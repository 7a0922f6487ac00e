import { GraphArrays } from '../../network/graph-arrays.ts';
import type { Graph } from '../../network/graph.ts';
import { DECODER_WASM } from '../generated/decoder-wasm.ts';
import type { Settings } from './settings.ts';

/** What `scripts/wasm/entry.ts` exports. Each number that a function gives is an address in the memory. */
interface Exports {
  memory: { buffer: ArrayBuffer };
  reserveArray(field: number, bytes: number): number;
  settingsAddress(): number;
  open(): void;
  reserve(length: number): number;
  decode(): number;
}

declare global {
  /** As much of it as is used here. It is absent under `node --jitless`, and where a UDF may not reserve its addresses. */
  const WebAssembly: {
    Module: new (bytes: Uint8Array) => object;
    Instance: new (module: object) => { exports: Exports };
    RuntimeError: new () => Error;
  };
}

let compiled: object | undefined;

/** The system may refuse a module its address space, and a module stops when its 4 GB are full. */
export const isOutOfMemory = (error: unknown): boolean =>
  error instanceof WebAssembly.RuntimeError || (error as Error).name === 'RangeError';

/** A `Decoder` in WebAssembly, with a copy of the graph in its own memory. */
export class CompiledDecoder {
  private readonly exports: Exports;
  private floats = new Float64Array(0);

  constructor(graph: Graph, settings: Settings) {
    compiled ??= new WebAssembly.Module(Buffer.from(DECODER_WASM, 'base64'));
    const exports = (this.exports = new WebAssembly.Instance(compiled).exports);
    // The compiler lays out an object's fields in the order of their declaration, as `Object.keys` gives them.
    (Object.keys(new GraphArrays()) as (keyof GraphArrays)[]).forEach((name, field) => {
      const { buffer, byteOffset, byteLength } = graph.arrays[name];
      const address = exports.reserveArray(field, Math.min(byteLength, 2 ** 31 - 1)) >>> 0;
      new Uint8Array(exports.memory.buffer).set(new Uint8Array(buffer, byteOffset, byteLength), address);
    });
    const fields = new DataView(exports.memory.buffer, exports.settingsAddress());
    let at = 0;
    for (const value of Object.values(settings)) {
      if (typeof value === 'boolean') {
        fields.setUint8(at++, +value);
      } else {
        at = 8 * Math.ceil(at / 8);
        fields.setFloat64(at, value, true);
        at += 8;
      }
    }
    exports.open();
  }

  reserve(length: number): Float64Array {
    return this.from(this.exports.reserve(length));
  }

  decode(): Float64Array {
    return this.from(this.exports.decode());
  }

  /** The memory from an address on. When it grows, its old views are left empty. */
  private from(address: number): Float64Array {
    if (this.floats.length === 0) this.floats = new Float64Array(this.exports.memory.buffer);
    return this.floats.subarray(address >>> 3);
  }
}
