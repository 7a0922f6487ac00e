CREATE VIEW ${database}.labelled_visits
COMMENT 'Each visit with its duration, and with what the place was to the person on arrival'
AS SELECT
  v.object_id, v.place_id, l.label, v.arrived_at, v.left_at,
  unix_timestamp(v.left_at) - unix_timestamp(v.arrived_at) AS duration_s
FROM ${database}.visits v
LEFT JOIN ${database}.staypoint_labels l
  ON ${staypoint_labels has the ids of staypoints}
  AND l.object_id = v.object_id AND l.place_id = v.place_id AND l.valid_from <= v.arrived_at AND v.arrived_at <= l.valid_to;
