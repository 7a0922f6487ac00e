CREATE VIEW ${database}.trip_summaries
COMMENT 'Each trip without its line, with its duration, its mean speed and the share of its pings that were matched'
AS SELECT
  trip_id, object_id, status, started_at, ended_at, length_m,
  unix_timestamp(ended_at) - unix_timestamp(started_at) AS duration_s,
  length_m / nullif(unix_timestamp(ended_at) - unix_timestamp(started_at), 0) * 3.6 AS speed_kmh,
  matched_points / nullif(points, 0) AS matched_share,
  confidence
FROM ${database}.matched_trips;
