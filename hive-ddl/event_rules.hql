-- Written by: tragitto rules
CREATE TABLE event_rules (
  rank INT COMMENT 'The place of the rule in order of merit, from 1',
  antecedent ARRAY<STRUCT<`offset`: INT, site_id: STRING, state: STRING>> COMMENT 'The events that come first, in order; an offset counts steps from the earliest',
  consequent STRUCT<`offset`: INT, site_id: STRING, state: STRING> COMMENT 'The event that follows',
  kind STRING COMMENT 'change or stay where the antecedent ends with the state of the site foretold, other sites where it never names that site, else history',
  ahead_s BIGINT COMMENT 'The time from the last antecedent to the consequent',
  count BIGINT COMMENT 'The windows that hold the antecedent and the consequent',
  support DOUBLE COMMENT 'Their share of all windows',
  confidence DOUBLE COMMENT 'Their share of the windows that hold the antecedent',
  lift DOUBLE COMMENT 'The confidence over the share of all windows that hold the consequent',
  days INT COMMENT 'The days on which it held, which tell a habit from one long spell; null for the published method'
)
COMMENT 'When some sites are in some states, the state of a site later'
STORED AS PARQUET
TBLPROPERTIES ('tragitto.format' = '1');
