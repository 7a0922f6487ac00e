// What has been released, and so must keep working. Add to this file at a release, and never take from it.

/** The commit of each format of the tables. */
export const FORMATS = { 1: '82883f1' };

export const words = (text) => text.match(/\S+/g) ?? [];

export const EXPORTS = `
    InputError TragittoError createMatcher demo enrich evaluate exportTable flows importPings importPois
    importReadings importRoads importSites importVisits importZones label match neighbours paths patterns places
    predict readNetwork report rules segment sql staypoints sweepMatch sweepRules traffic`;

export const COMMON_FLAGS = `
    --remote --master --conf --properties-file --name --queue --num-executors --executor-cores --executor-memory
    --driver-memory --principal --keytab --database --warehouse --time-zone --explain --config --json --debug`;

/** Arguments without a flag are in capitals, in their order. */
export const COMMANDS = {
  match: `
    --roads --pings --out --profile=car|bicycle|foot --model=hmm|inverse-distance|nearest --alpha --tau --theta
    --gamma --beta --margin --plan=auto|broadcast|join|tiles --tiles --batches --column --time-format --encoding
    --crs --interval --speed-unit=m/s|km/h|mph|knots --max-gap --window --max-accuracy --min-points --min-radius
    --min-speed --within`,
  demo: '--out',
  'import pings': `
    SOURCE --column --time-format --encoding --crs --interval --speed-unit=m/s|km/h|mph|knots --append`,
  'import pois': 'SOURCE --column --encoding --crs',
  'import readings': 'SOURCE --column --time-format --encoding --crs --layout=long|wide --values=used|free|state',
  'import roads': 'SOURCE --profile=car|bicycle|foot --column --encoding',
  'import sites': 'SOURCE --column --time-format --encoding --crs',
  'import visits': 'SOURCE --column --time-format --encoding --crs --cell-size',
  'import zones': 'SOURCE --layer --name-field --encoding --replace-all',
  segment: '--max-gap --window --max-accuracy --min-points --min-radius --min-speed --within',
  neighbours: '--alpha --tau',
  paths: '--theta --gamma',
  traffic: '',
  evaluate: '--truth --worst',
  'sweep match': `
    --model --alpha --tau --theta --gamma --beta --margin --truth --plan=auto|broadcast|join|tiles --tiles --batches
    --fresh`,
  'sweep rules': `
    --threshold --step --window --support --confidence --other-sites --until --method=bounded|published --sites
    --states --neighbours --partners --max-length --max-patterns --fresh`,
  places: `
    --from --until --max-accuracy --interval --min-pings --still-accuracy --still-speed --min-still-pings
    --cell-size --min-points --ratio --min-cells --min-stay --min-absence --leave-distance --method=windows|hours
    --night-hours --work-hours --workdays --home-window --work-window --min-nights --min-workdays --poi-radius
    --layer --min-people --max-travel`,
  staypoints: `
    --from --until --max-accuracy --interval --min-pings --still-accuracy --still-speed --min-still-pings
    --cell-size --min-points --ratio --min-cells --min-stay --min-absence --leave-distance`,
  label: `
    --method=windows|hours --night-hours --work-hours --workdays --home-window --work-window --min-nights
    --min-workdays`,
  enrich: '--poi-radius',
  flows: '--layer --min-people --max-travel',
  patterns: '--layer --support --confidence --within --max-length --max-patterns',
  rules: `
    --threshold --step --window --support --confidence --other-sites --until --method=bounded|published --sites
    --states --neighbours --partners --max-length --max-patterns`,
  predict: '--at --from --to --ahead --method=cautious|first --overrule',
  report: '--out --trip --trips --show-homes --tile-url --credit',
  export: 'TABLE FILE',
  sql: 'QUERY',
  'spark start': '',
  'spark stop': '',
  'spark status': '',
};

export const TABLES = {
  edge_traffic: 'edge_id:STRING forward:BOOLEAN weekday:INT hour:INT trips:BIGINT median_speed_mps:DOUBLE',
  event_itemsets: 'items:ARRAY<STRUCT<offset:INT,site_id:STRING,state:STRING>> count:BIGINT support:DOUBLE',
  event_rules: `
    rank:INT antecedent:ARRAY<STRUCT<offset:INT,site_id:STRING,state:STRING>>
    consequent:STRUCT<offset:INT,site_id:STRING,state:STRING> kind:STRING ahead_s:BIGINT count:BIGINT
    support:DOUBLE confidence:DOUBLE lift:DOUBLE days:INT`,
  flows: `
    layer:STRING from_zone:STRING from_label:STRING from_weekday:INT from_hour:INT to_zone:STRING to_label:STRING
    to_weekday:INT to_hour:INT people:BIGINT moves:BIGINT median_duration_s:DOUBLE wkt:STRING`,
  job_runs: `
    run_id:STRING job:STRING started_at:TIMESTAMP seconds:DOUBLE outcome:STRING error:STRING parameters:STRING
    rows_in:MAP<STRING,BIGINT> rows_out:MAP<STRING,BIGINT> dropped:MAP<STRING,BIGINT>
    step_seconds:MAP<STRING,DOUBLE> version:STRING`,
  match_sweeps: `
    model:STRING plan:STRING alpha:INT tau:DOUBLE theta:INT gamma:DOUBLE beta:DOUBLE margin:DOUBLE trips:BIGINT
    points:BIGINT matched_share:DOUBLE breaks:BIGINT accuracy:DOUBLE mismatch:DOUBLE conformity:DOUBLE
    deviation:DOUBLE seconds:DOUBLE step_seconds:MAP<STRING,DOUBLE>`,
  matched_edges: `
    trip_id:STRING part:INT seq:INT edge_id:STRING forward:BOOLEAN osm_way_id:BIGINT entered_at:TIMESTAMP
    left_at:TIMESTAMP length_m:DOUBLE speed_mps:DOUBLE whole:BOOLEAN wrong_way:BOOLEAN forbidden_turn:BOOLEAN`,
  matched_points: `
    trip_id:STRING seq:INT ts:TIMESTAMP status:STRING edge_id:STRING forward:BOOLEAN offset_m:DOUBLE lat:DOUBLE
    lon:DOUBLE distance_m:DOUBLE confidence:DOUBLE`,
  matched_trips: `
    trip_id:STRING object_id:STRING status:STRING parts:INT points:INT matched_points:INT length_m:DOUBLE
    confidence:DOUBLE started_at:TIMESTAMP ended_at:TIMESTAMP error:STRING wkt:STRING`,
  neighbours: `
    trip_id:STRING seq:INT edge_id:STRING rank:INT distance_m:DOUBLE offset_m:DOUBLE emission:DOUBLE`,
  paths: `
    from_edge:STRING from_forward:BOOLEAN to_edge:STRING to_forward:BOOLEAN length_m:DOUBLE depth:INT
    via:ARRAY<STRING> via_forward:ARRAY<BOOLEAN>
    shallower:ARRAY<STRUCT<length_m:DOUBLE,depth:INT,via:ARRAY<STRING>,via_forward:ARRAY<BOOLEAN>>>`,
  pings: `
    object_id:STRING trip_id:STRING seq:BIGINT ts:TIMESTAMP lat:DOUBLE lon:DOUBLE accuracy_m:DOUBLE speed_mps:DOUBLE
    heading_deg:DOUBLE utc_offset_s:INT`,
  pois: 'poi_id:STRING name:STRING category:STRING kind:STRING lat:DOUBLE lon:DOUBLE',
  predictions: `
    site_id:STRING ts:TIMESTAMP predicted:STRING actual:STRING confidence:DOUBLE rule_rank:INT previous:STRING
    ahead_s:BIGINT`,
  readings: 'site_id:STRING ts:TIMESTAMP used:INT free:INT state:STRING',
  region_rules: `
    layer:STRING antecedent:ARRAY<STRING> consequent:STRING count:BIGINT support:DOUBLE confidence:DOUBLE
    lift:DOUBLE`,
  region_sequences: 'layer:STRING regions:ARRAY<STRING> count:BIGINT support:DOUBLE',
  region_sets: 'layer:STRING regions:ARRAY<STRING> count:BIGINT support:DOUBLE',
  road_edges: `
    edge_id:STRING source:STRING target:STRING oneway:BOOLEAN osm_way_id:BIGINT highway:STRING name:STRING
    speed_kmh:DOUBLE length_m:DOUBLE wkt:STRING`,
  rule_sweeps: `
    support:DOUBLE confidence:DOUBLE threshold:INT step_s:INT window_steps:INT status:STRING rules:BIGINT
    mean_length:DOUBLE mean_confidence:DOUBLE`,
  site_states: 'site_id:STRING ts:TIMESTAMP step:BIGINT state:STRING',
  sites: 'site_id:STRING name:STRING lat:DOUBLE lon:DOUBLE capacity:INT',
  staypoint_hours: 'object_id:STRING place_id:STRING weekday:INT hour:INT pings:BIGINT',
  staypoint_labels: 'object_id:STRING place_id:STRING label:STRING valid_from:TIMESTAMP valid_to:TIMESTAMP',
  staypoint_pois: `
    object_id:STRING place_id:STRING poi_id:STRING name:STRING category:STRING kind:STRING distance_m:DOUBLE
    score:DOUBLE probability:DOUBLE`,
  staypoint_zones: 'object_id:STRING place_id:STRING layer:STRING zone:STRING',
  staypoints: 'object_id:STRING place_id:STRING lat:DOUBLE lon:DOUBLE pings:BIGINT cells:INT',
  trip_points: `
    trip_id:STRING object_id:STRING seq:INT ts:TIMESTAMP lat:DOUBLE lon:DOUBLE accuracy_m:DOUBLE speed_mps:DOUBLE
    heading_deg:DOUBLE`,
  trips: `
    trip_id:STRING object_id:STRING started_at:TIMESTAMP ended_at:TIMESTAMP points:INT length_m:DOUBLE`,
  turn_restrictions: 'from_edge:STRING from_forward:BOOLEAN to_edge:STRING to_forward:BOOLEAN',
  visits: `
    object_id:STRING place_id:STRING arrived_at:TIMESTAMP left_at:TIMESTAMP arrived_offset_s:INT left_offset_s:INT`,
  zones: 'layer:STRING zone:STRING lat:DOUBLE lon:DOUBLE wkt:STRING',
};

export const VIEWS = {
  labelled_visits: 'object_id place_id label arrived_at left_at duration_s',
  road_traffic: 'edge_id forward weekday hour name highway length_m trips median_speed_kmh share_of_limit wkt',
  route_steps: `
    trip_id part seq edge_id forward name highway entered_at left_at length_m whole speed_kmh limit_kmh`,
  trip_summaries: `
    trip_id object_id status started_at ended_at length_m duration_s speed_kmh matched_share confidence`,
};

/** The fields of the exported types. */
export const TYPES = {
  Summary: `
    database dropped files input job lines notes output place plans plans.name plans.plan runId seconds stepSeconds`,
  RunOptions: `
    conf database driverMemory executorCores executorMemory explain keytab master name numExecutors onNote
    onProgress onStep principal propertiesFile queue remote signal timeZone warehouse`,
  Match: 'confidence edges geometry lengthM matchedPoints parts points status',
  MatchedEdge: 'edgeId enteredAt forbiddenTurn forward fromM leftAt lengthM osmWayId part whole wrongWay',
  MatchedPoint: 'confidence distanceM edgeId forward lat lon offsetM routeIndex status',
  Matcher: 'match',
  MatcherOptions: 'alpha beta gamma model routeCacheMb tau theta',
  Trace: 'accuracyM headingDeg lat lon speedMps time',
  Network: 'bytes edgeCount edgeId findEdge lengthM line osmWayId profile speedKmh',
  ReadNetworkOptions: 'column encoding log profile',
};

export const STATUSES = {
  PointStatus: 'matched no_position off_network outlier',
  TripStatus: 'matched partial unmatched',
};

/** The fields that each job adds to `Summary`. */
export const SUMMARIES = {
  match: 'lengthM model plan points trips',
  importPois: 'categories',
  importRoads: 'profile',
  importVisits: 'staypoints visits',
  importZones: 'layers',
  segment: 'trips',
  neighbours: 'alpha neighbours reused tau',
  paths: 'gamma paths reused theta',
  evaluate: `
    accuracy beta conformity deviation mismatch trips worst worst.addedM worst.missedM worst.sharedM worst.tripId`,
  sweepMatch: `
    best best.accuracy best.alpha best.beta best.breaks best.conformity best.deviation best.gamma best.margin
    best.matched_share best.mismatch best.model best.plan best.points best.seconds best.step_seconds best.tau
    best.theta best.trips command settings settings.accuracy settings.alpha settings.beta settings.breaks
    settings.conformity settings.deviation settings.gamma settings.margin settings.matched_share settings.mismatch
    settings.model settings.plan settings.points settings.seconds settings.step_seconds settings.tau settings.theta
    settings.trips`,
  sweepRules: `
    settings settings.confidence settings.mean_confidence settings.mean_length settings.rules settings.status
    settings.step_s settings.support settings.threshold settings.window_steps`,
  places: 'people staypoints visits withHome withWork',
  staypoints: 'people staypoints visits',
  label: 'withHome withWork',
  flows: 'hiddenGroups hiddenMoves layer',
  patterns: 'layer objectDays',
  rules: 'kinds rules stepS support windows',
  predict: `
    aheadS scores scores.baseline scores.baseline.meanF1 scores.baseline.states scores.cases scores.changes
    scores.confusion scores.ruleCoverage scores.rules scores.rules.meanF1 scores.rules.states`,
  report: 'report views',
  exportTable: 'rows',
  sql: 'rows',
};

/** These have no type. */
export const DEMO_SUMMARY = 'accuracy mismatch conformity homes jobs errands tours stationRules meanF1';
