import type { Network } from '../../network/network.ts';
import { Match, type Roads } from '../match.ts';
import { roadsOf } from '../network-roads.ts';
import type { MatcherOptions } from '../options.ts';
import { usedLength } from '../table.ts';
import { packTrace, packedLength, type Trace } from '../trace.ts';
import { CompiledDecoder, isOutOfMemory } from './compiled-decoder.ts';
import { Decoder } from './decoder.ts';
import { settingsOf } from './settings-of.ts';
import type { Settings } from './settings.ts';

/** The default model. It decodes in WebAssembly where it can, and otherwise runs the same code as JavaScript. */
export class Hmm {
  private readonly network: Network;
  private readonly roads: Roads;
  private readonly settings: Settings;
  private decoder: CompiledDecoder | Decoder | undefined;

  constructor(network: Network, options: MatcherOptions) {
    this.network = network;
    this.roads = roadsOf(network);
    this.settings = settingsOf(network.profile, options);
  }

  match(trace: Trace): Match {
    const { network, settings } = this;
    const length = packedLength(trace);
    try {
      this.decoder ??= new (typeof WebAssembly === 'object' ? CompiledDecoder : Decoder)(network, settings);
      packTrace(trace, this.decoder.reserve(length));
      const table = this.decoder.decode();
      return new Match(table.slice(0, usedLength(table)), this.roads);
    } catch (error) {
      if (typeof WebAssembly !== 'object' || this.decoder instanceof Decoder || !isOutOfMemory(error)) throw error;
      this.decoder = new Decoder(network, settings);
      return this.match(trace);
    }
  }
}
