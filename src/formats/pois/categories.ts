// The nine categories are the groups of Geofabrik's POI layer, whose codes run from 20xx to 29xx.
import type { Tags } from '../osm/element.ts';

const CATEGORIES = [
  'public',
  'health',
  'leisure',
  'catering',
  'accommodation',
  'shopping',
  'money',
  'tourism',
  'other',
] as const;
export type Category = (typeof CATEGORIES)[number];

export interface Poi {
  id: string;
  name: string | null;
  category: Category;
  kind: string | null;
  lat: number;
  lon: number;
}

export type PoiClass = Pick<Poi, 'category' | 'kind'>;

/** Values of OSM tags, and Geofabrik's names for them where those differ. */
const KINDS: Record<Category, string> = {
  public: `police fire_station post_box post_office telephone library townhall town_hall courthouse prison embassy
    community_centre nursing_home social_facility arts_centre grave_yard graveyard cemetery marketplace market_place
    recycling recycling_glass recycling_paper recycling_clothes recycling_metal
    university school kindergarten childcare college public_building place_of_worship government diplomatic`,
  health: 'pharmacy hospital clinic doctors dentist veterinary',
  leisure: `theatre nightclub cinema casino park playground dog_park sports_centre fitness_centre pitch swimming_pool
    water_park tennis_court golf_course stadium ice_rink track`,
  catering: 'restaurant fast_food cafe pub bar food_court biergarten ice_cream',
  accommodation: `hotel motel bed_and_breakfast guest_house guesthouse hostel chalet apartment shelter camp_site
    alpine_hut caravan_site`,
  shopping: `supermarket bakery kiosk mall department_store general convenience clothes florist chemist bookshop butcher
    shoe_shop beverages optician jeweller gift_shop sports_shop stationery outdoor_shop mobile_phone_shop toy_shop
    newsagent greengrocer beauty_shop video_shop car_dealership bicycle_shop doityourself furniture_shop computer_shop
    garden_centre hairdresser car_repair car_rental car_wash car_sharing bicycle_rental travel_agent laundry
    vending_machine vending_cigarette vending_parking vending_any shop`,
  money: 'bank atm bureau_de_change',
  tourism: `information tourist_info attraction museum gallery aquarium monument memorial artwork castle ruins
    archaeological_site archaeological wayside_cross wayside_shrine battlefield fort picnic_site viewpoint zoo
    theme_park`,
  other: `toilets toilet bench drinking_water fountain hunting_stand waste_basket surveillance camera_surveillance
    tower comms_tower water_tower observation_tower windmill lighthouse wastewater_plant water_well watermill
    water_mill water_works`,
};

const BY_KIND = new Map<string, Category>(
  CATEGORIES.flatMap((category) =>
    [category, ...KINDS[category].split(/\s+/)].map((kind) => [kind, category] as const),
  ),
);

/** The keys that can make a POI, with the category of a value that `KINDS` lacks; without one, it makes none. */
const KEYS: [key: string, otherwise?: Category][] = [
  ['amenity', 'other'],
  ['shop', 'shopping'],
  ['tourism', 'tourism'],
  ['healthcare', 'health'],
  ['historic', 'tourism'],
  ['leisure'],
  ['office'],
  ['man_made'],
  ['landuse'],
];
export const POI_KEYS = KEYS.map(([key]) => key);

/** Parts of the street, which nobody goes out to visit, and places that are gone. */
const NOT_POIS = /^(no|vacant|disused|(\w+_)?parking(_\w+)?|taxi|bus_station|ferry_terminal|waste_disposal|grit_bin)$/;

/** What OSM tags say that something is; undefined when it is no POI. */
export function classOfTags(tags: Tags): PoiClass | undefined {
  let vague: PoiClass | undefined;
  for (const [key, otherwise] of tags.size > 0 ? KEYS : []) {
    const kind = tags.get(key)?.split(';')[0].trim();
    if (!kind || NOT_POIS.test(kind)) continue;
    const category = key === 'shop' ? 'shopping' : (BY_KIND.get(kind) ?? otherwise);
    if (category === 'other') vague ??= { category, kind };
    else if (category) return { category, kind: kind === 'yes' ? key : kind };
  }
  return vague;
}

/** The class of a row of a user's file, by the first of these that tells: a category, Geofabrik's code, a kind, OSM tags. */
export function classOfRow(field: (name: string) => string | null): PoiClass {
  const known = (text: string | null): Category | undefined =>
    BY_KIND.get(text?.toLowerCase().replace(/[ -]/g, '_') ?? '');
  const [category, kind] = [field('category'), field('fclass') ?? field('kind')];
  const group = field('fclass') === null ? undefined : /^2(\d)\d\d$/.exec(field('code') ?? '')?.[1];
  const tagged = classOfTags(new Map(POI_KEYS.map((key) => [key, field(key) ?? ''])));
  const byCode = group === undefined ? undefined : CATEGORIES[Math.min(Number(group), CATEGORIES.length - 1)];
  return {
    category: known(category) ?? byCode ?? known(kind) ?? tagged?.category ?? 'other',
    kind: kind ?? tagged?.kind ?? category,
  };
}
