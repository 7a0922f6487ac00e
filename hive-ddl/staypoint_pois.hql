-- Written by: tragitto enrich
CREATE TABLE staypoint_pois (
  object_id STRING COMMENT 'The person',
  place_id STRING COMMENT 'The staypoint, among those of this person',
  poi_id STRING COMMENT 'The point of interest',
  name STRING COMMENT 'Its name',
  category STRING COMMENT 'Its category, one of nine',
  kind STRING COMMENT 'Its finer class',
  distance_m DOUBLE COMMENT 'From the staypoint',
  score DOUBLE COMMENT '1 when alone, else 1 less its share of the squared distances',
  probability DOUBLE COMMENT 'The score, scaled to add up to 1 for each staypoint'
)
COMMENT 'The points of interest around each staypoint'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
