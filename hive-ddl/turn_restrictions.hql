-- Written by: tragitto import roads FILE
CREATE TABLE turn_restrictions (
  from_edge STRING COMMENT 'The edge left',
  from_forward BOOLEAN COMMENT 'True when it is travelled from source to target',
  to_edge STRING COMMENT 'The edge that may not be entered from it',
  to_forward BOOLEAN COMMENT 'True when that would be travelled from source to target'
)
COMMENT 'Forbidden moves from one directed edge onto the next'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
