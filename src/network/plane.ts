import { METRES_PER_DEGREE } from '../geo/distance.ts';
import { UNITS_PER_DEGREE } from './graph-arrays.ts';

const NORTH_M_PER_UNIT = METRES_PER_DEGREE / UNITS_PER_DEGREE;

/** A difference of longitudes the short way round the Earth, which is 3.6e9 units. */
const wrapUnits = (units: number): number => (units > 1.8e9 ? units - 3.6e9 : units < -1.8e9 ? units + 3.6e9 : units);

/** A plane that touches the Earth at one position, on which a network's coordinates become metres from there. */
export class Plane {
  lat = NaN;
  lon = NaN;
  eastMPerDegree = NaN;
  /** The same in the network's units. */
  latUnits = NaN;
  lonUnits = NaN;
  eastMPerUnit = NaN;

  centreOn(lat: number, lon: number, eastMPerDegree: number): void {
    this.lat = lat;
    this.lon = lon;
    this.eastMPerDegree = eastMPerDegree;
    this.latUnits = lat * UNITS_PER_DEGREE;
    this.lonUnits = lon * UNITS_PER_DEGREE;
    this.eastMPerUnit = eastMPerDegree / UNITS_PER_DEGREE;
  }

  eastM(lonUnits: number): number {
    return wrapUnits(lonUnits - this.lonUnits) * this.eastMPerUnit;
  }

  northM(latUnits: number): number {
    return (latUnits - this.latUnits) * NORTH_M_PER_UNIT;
  }
}
