-- Written by: tragitto patterns
CREATE TABLE region_sequences (
  layer STRING COMMENT 'The layer of zones that the regions belong to',
  regions ARRAY<STRING> COMMENT 'The regions in the order of entry; others may come between them',
  count BIGINT COMMENT 'The object-days that have them in this order',
  support DOUBLE COMMENT 'Their share of the object-days that have any region'
)
COMMENT 'Regions that are often seen in one order on one day'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
