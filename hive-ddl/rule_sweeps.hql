-- Written by: tragitto sweep rules
CREATE TABLE rule_sweeps (
  support DOUBLE COMMENT 'The least support',
  confidence DOUBLE COMMENT 'The least confidence',
  threshold INT COMMENT 'A site is full or empty with fewer free or used slots than this',
  step_s INT COMMENT 'The length of a step',
  window_steps INT COMMENT 'The steps in a window',
  status STRING COMMENT 'done, or refused where the search would be too large',
  rules BIGINT COMMENT 'The number of rules',
  mean_length DOUBLE COMMENT 'The mean number of events in a rule, with the consequent',
  mean_confidence DOUBLE COMMENT 'The mean confidence of the rules'
)
COMMENT 'The rules that each combination of parameters gives'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
