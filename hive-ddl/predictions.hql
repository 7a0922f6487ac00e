-- Written by: tragitto predict
CREATE TABLE predictions (
  site_id STRING COMMENT 'The site',
  ts TIMESTAMP COMMENT 'The start of the step predicted',
  predicted STRING COMMENT 'The state predicted; null where the method gives none',
  actual STRING COMMENT 'The state that came; null where there is no reading',
  confidence DOUBLE COMMENT 'The confidence of the rule used; null where no rule was used',
  rule_rank INT COMMENT 'The rank in event_rules of the rule used',
  previous STRING COMMENT 'The state when the prediction was made, which is what the baseline predicts',
  ahead_s BIGINT COMMENT 'How far ahead the prediction was made'
)
COMMENT 'The predicted state of each site, beside what happened'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
