-- Written by: tragitto import roads FILE
CREATE TABLE turn_restrictions (
  from_edge STRING COMMENT 'The edge left',
  from_forward BOOLEAN COMMENT 'True when it is travelled from source to target',
  to_edge STRING COMMENT 'The edge that may not be entered from it',
  to_forward BOOLEAN COMMENT 'True when that would be travelled from source to target',
  via ARRAY<STRING> COMMENT 'The edges between the two, where the move is forbidden only along them. Null when the two meet',
  via_forward ARRAY<BOOLEAN> COMMENT 'For each of those, true when it is travelled from source to target',
  kind STRING COMMENT 'The sign, such as no_left_turn or only_straight_on, or barrier',
  osm_id BIGINT COMMENT 'The OpenStreetMap relation of the sign, or the node of the barrier'
)
COMMENT 'Forbidden moves from one directed edge onto another'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '2');
