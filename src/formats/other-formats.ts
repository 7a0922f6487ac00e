// Formats that people in this field have and that are not read, each with the way to one that is.

const OGR = 'Convert it with: ogr2ogr out.gpkg FILE';
const babel = (format: string): string => `Convert it with: gpsbabel -i ${format} -f FILE -o gpx -F out.gpx`;
const pandas = (read: string): string => `Convert it in Python with: pandas.${read}("FILE").to_parquet("out.parquet")`;
const OFFICE = 'Save it as CSV or .xlsx, or convert it with: soffice --headless --convert-to xlsx FILE';

/** By the first bytes, as Latin-1 text. */
// oxlint-disable no-control-regex
const BY_MAGIC: [RegExp, string, string][] = [
  [/^\xd0\xcf\x11\xe0/, 'an old or an encrypted Excel workbook', OFFICE],
  [/^\xfd7zXZ/, 'packed with xz', 'Unpack it with: xz -dk FILE'],
  [/^7z\xbc\xaf/, 'packed with 7-Zip', 'Unpack it with: 7z x FILE'],
  [/^Rar!\x1a/, 'packed with RAR', 'Unpack it with: unrar x FILE'],
  [/^\x04\x22\x4d\x18/, 'packed with LZ4', 'Unpack it with: lz4 -d FILE'],
  [/^\x1f\x9d/, 'packed with compress', 'Unpack it with: uncompress FILE'],
  [
    /^(PK\x03\x04|\x1f\x8b|BZh\d1AY|\x28\xb5\x2f\xfd|[^]{257}ustar(\x0000| {2}\0))/,
    'an archive inside an archive',
    'Unpack it first.',
  ],
  [/^ORC[^ -~\t]/, 'ORC, which Spark reads', 'Give it as a URI, as in file:///data/pings.orc'],
  [/^Obj\x01/, 'Avro', "Convert it with: duckdb -c \"copy (from read_avro('FILE')) to 'out.parquet'\""],
  [/^(ARROW1|FEA1)\0/, 'Arrow (Feather)', pandas('read_feather')],
  [/^\x89HDF\r\n/, 'HDF5', pandas('read_hdf')],
  [/^\x80[\x02-\x05]/, 'a Python pickle', pandas('read_pickle')],
  [/^<stata_dta>/, 'a Stata file', pandas('read_stata')],
  [/^\$FL[23]@/, 'an SPSS file', pandas('read_spss')],
  [/^(RD[AX][23]\n|X\n\0\0\0)/, 'an R data file', 'Save it in R with write.csv.'],
  [/^MATLAB \d/, 'a MATLAB file', 'Save it in MATLAB with writetable.'],
  [/^CDF[\x01\x02]/, 'NetCDF', OGR],
  [/^fgb\x03/, 'FlatGeobuf', OGR],
  [/^\0\x01\0\0Standard (Jet|ACE)/, 'an Access database', 'Convert a table with: mdb-export FILE TABLE > out.csv'],
  [/^[^]{8}DUCK[^]\0\0\0/, 'a DuckDB database', 'Convert a table with: duckdb FILE "copy TABLE to \'out.parquet\'"'],
  [/^MsRcf\0/, 'a Garmin MapSource file', babel('gdb')],
  [/^\xff\xe0\x04o5[mc]2/, 'OpenStreetMap data as o5m', 'Convert it with: osmium cat FILE -o out.osm.pbf'],
  [/^\0\0..\n\tOSMHeader/s, 'OpenStreetMap data', 'It is read by import roads and import pois.'],
  [/^A\w{3}[^\n]*\nH[FOP](DTE|FXA|PLT)/, 'an IGC flight log', babel('igc')],
  [/^\s*\{\s*"type"\s*:\s*"Topology"/, 'TopoJSON', OGR],
  [/^!table\s/i, 'a MapInfo table', OGR],
  [/^version +\d+\s+charset /i, 'a MapInfo interchange file', OGR],
  [/^(.*\n)?[^,\n]{0,80}!AIVD[MO],/, 'AIS in its radio encoding', 'Decode it with: gpsdecode < FILE > out.jsonl'],
  [/^%PDF-/, 'a PDF document', 'Export the data behind it as CSV.'],
  [
    /^\xff\xd8\xff/,
    'a photo',
    'List the positions of photos with: exiftool -csv -n -GPSDateTime -GPSLatitude -GPSLongitude FOLDER',
  ],
  [/^version https:\/\/git-lfs/, 'a pointer of Git LFS', 'Fetch the data with: git lfs pull'],
];

const XML_ROOTS: Record<string, [string, string]> = {
  osm: ['OpenStreetMap data', 'It is read by import roads and import pois.'],
  osmChange: ['an OpenStreetMap change file', 'Apply it with: osmium apply-changes old.osm.pbf FILE -o new.osm.pbf'],
  graphml: [
    'GraphML',
    'Convert it with OSMnx: ox.save_graph_geopackage(ox.load_graphml("FILE"), "out.gpkg", directed=True)',
  ],
  FeatureCollection: ['GML', OGR],
  Workbook: ['an Excel 2003 workbook', OFFICE],
  html: ['a web page', 'Download the data itself: the link may lead to a preview, or need a login.'],
  'fcd-export': ["SUMO's floating car data", 'Write it with --fcd-output.geo, and convert it with: xml2csv.py FILE'],
};

const refusal = (what: string, advice: string): string => `is ${what}. ${advice}`;

/** What a file is and what to do about it, to follow its name in a message. */
export function otherFormat(head: Buffer): string | undefined {
  const text = head.toString('latin1');
  const [, what, advice] = BY_MAGIC.find(([magic]) => magic.test(text)) ?? [];
  return what && advice && refusal(what, advice);
}

export function otherXml(root: string | undefined): string {
  const unknown = `XML${root ? ` with the root <${root}>` : ''}`;
  if (!root || !Object.hasOwn(XML_ROOTS, root)) return `is ${unknown}, but not GPX, KML or TCX.`;
  return refusal(`${XML_ROOTS[root][0]} (${unknown})`, XML_ROOTS[root][1]);
}

export const NOT_A_WORKBOOK = refusal('an office document, but no .xlsx workbook', OFFICE);
