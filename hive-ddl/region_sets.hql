-- Written by: tragitto patterns
CREATE TABLE region_sets (
  layer STRING COMMENT 'The layer of zones that the regions belong to',
  regions ARRAY<STRING> COMMENT 'The regions, sorted',
  count BIGINT COMMENT 'The object-days that have them all',
  support DOUBLE COMMENT 'Their share of the object-days that have any region'
)
COMMENT 'Regions that are often seen by one object on one day'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
