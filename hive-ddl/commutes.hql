-- Written by: tragitto commutes
CREATE TABLE commutes (
  layer STRING COMMENT 'The layer of the zones, or the grid',
  home_zone STRING COMMENT 'The zone of the home, or null outside all zones',
  work_zone STRING COMMENT 'The zone of the workplace, or null outside all zones',
  people BIGINT COMMENT 'The people who live and work there; each counts for one home and one workplace',
  median_duration_s DOUBLE COMMENT 'The median of their usual times straight from home to work; null where too few were seen to make that move',
  wkt STRING COMMENT 'A line between the centres of the two zones, or null when one end is in none'
)
COMMENT 'Where the residents of each zone work, in groups of enough people'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
