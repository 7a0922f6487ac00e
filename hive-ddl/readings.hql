-- Written by: tragitto import readings FILE
CREATE TABLE readings (
  site_id STRING COMMENT 'The site',
  ts TIMESTAMP COMMENT 'When',
  used INT COMMENT 'Slots in use, such as bikes at a station; null where the source only names a state',
  free INT COMMENT 'Free slots; null where the source only names a state',
  state STRING COMMENT 'The state, where the source names one'
)
COMMENT 'What each site reported, as imported'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
