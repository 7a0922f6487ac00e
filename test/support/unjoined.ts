/** Counts the passages that do not begin where and when the one before ends. */
export const UNJOINED = `
  SELECT count(*) AS n FROM (
    SELECT if(forward, source, target) AS start, entered_at,
      lag(if(forward, target, source)) OVER part AS last_end, lag(left_at) OVER part AS last_left
    FROM matched_edges JOIN road_edges USING (edge_id) WINDOW part AS (PARTITION BY trip_id, part ORDER BY seq)
  ) WHERE start <> last_end OR entered_at <> last_left`;
