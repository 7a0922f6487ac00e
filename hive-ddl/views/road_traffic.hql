CREATE VIEW ${database}.road_traffic
COMMENT 'Traffic by edge and local hour of the week, with the road, its line, and the speed as a share of the limit'
AS SELECT
  t.edge_id, t.forward, t.weekday, t.hour, r.name, r.highway, r.length_m, t.trips,
  t.median_speed_mps * 3.6 AS median_speed_kmh,
  t.median_speed_mps * 3.6 / nullif(r.speed_kmh, 0) AS share_of_limit,
  r.wkt
FROM ${database}.edge_traffic t
LEFT JOIN ${database}.road_edges r ON ${edge_traffic has the ids of road_edges} AND r.edge_id = t.edge_id;
