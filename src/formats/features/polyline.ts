import { createRequire } from 'node:module';
import type { Geometry } from './feature.ts';

/** Pairs of numbers, each ended by a character below `_`. The first lies more than a street away from 0, 0. */
const ENCODED = /^(?=[_-~]{2}|[?-^][_-~]{2})(?:[_-~]{0,6}[?-^])+$/;

export const isEncodedPolyline = (text: string): boolean =>
  ENCODED.test(text.length > 2000 ? text.slice(0, 2000).replace(/[_-~]*$/, '') : text) &&
  /[?-^]$/.test(text) &&
  !/[^?-~]/.test(text) &&
  text.replace(/[_-~]/g, '').length % 2 === 0;

type Codec = typeof import('@googlemaps/polyline-codec');
let codec: Codec | undefined;

/** It takes and gives latitude first. */
export function polylineCodec(): Codec {
  return (codec ??= createRequire(import.meta.url)('@googlemaps/polyline-codec') as Codec);
}

/** Reads Google's encoded polyline, with 5 decimals or, as OSRM and Valhalla may write it, 6. */
export function decodePolyline(text: string, decimals: number): Geometry | null {
  if (!isEncodedPolyline(text)) return null;
  return {
    type: 'LineString',
    coordinates: polylineCodec()
      .decode(text, decimals)
      .map(([lat, lon]) => [lon, lat]),
  };
}
