-- Written by: tragitto import roads FILE
CREATE TABLE road_edges (
  edge_id STRING COMMENT 'The id from an edge list, or one given to a piece of an OpenStreetMap way',
  source STRING COMMENT 'The junction where the line starts',
  target STRING COMMENT 'The junction where the line ends',
  oneway BOOLEAN COMMENT 'True when it may be travelled only from source to target',
  osm_way_id BIGINT COMMENT 'The OpenStreetMap way',
  highway STRING COMMENT 'The class of road, as in OpenStreetMap, or ferry or shuttle_train',
  name STRING COMMENT 'The name of the road',
  speed_kmh DOUBLE COMMENT 'The speed limit, or the usual speed of its class',
  length_m DOUBLE COMMENT 'Length on the ground',
  wkt STRING COMMENT 'The line from source to target, WGS 84',
  closure STRING COMMENT 'Why the traveller may not use it: private, bus, track, construction or no. Null on an open road',
  tunnel BOOLEAN COMMENT 'True when it runs under ground'
)
COMMENT 'Roads, from junction to junction'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '2');
