-- Written by: tragitto import pings FILE
CREATE TABLE pings (
  object_id STRING COMMENT 'The vehicle, device or person',
  trip_id STRING COMMENT 'The trip, where the source names one',
  seq BIGINT COMMENT 'The order in the source, which stands in for a missing time',
  ts TIMESTAMP COMMENT 'When, or null where the source has no times',
  lat DOUBLE COMMENT 'Latitude, WGS 84',
  lon DOUBLE COMMENT 'Longitude, WGS 84',
  accuracy_m DOUBLE COMMENT 'The accuracy radius that the device gave',
  speed_mps DOUBLE COMMENT 'The speed that the device gave',
  heading_deg DOUBLE COMMENT 'The heading that the device gave, clockwise from north',
  utc_offset_s INT COMMENT 'The offset from UTC that the time was written with'
)
COMMENT 'Positions as imported'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
