CREATE VIEW ${database}.route_steps
COMMENT 'Each passage of a trip along an edge, with the name, the class and the speed limit of the road'
AS SELECT
  m.trip_id, m.part, m.seq, m.edge_id, m.forward, r.name, r.highway, m.entered_at, m.left_at, m.length_m, m.whole,
  m.speed_mps * 3.6 AS speed_kmh,
  r.speed_kmh AS limit_kmh
FROM ${database}.matched_edges m
LEFT JOIN ${database}.road_edges r ON ${matched_edges has the ids of road_edges} AND r.edge_id = m.edge_id;
