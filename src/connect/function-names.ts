/** The SQL functions and operators that plans may call. Add only those that Spark 3.5 has too. */
// prettier-ignore
export type FunctionName =
  | '&' | '/' | 'abs' | 'array' | 'array_append' | 'array_compact' | 'array_distinct' | 'array_except' | 'array_join'
  | 'array_remove' | 'asin' | 'avg' | 'bit_and' | 'bit_or' | 'bit_xor' | 'ceil' | 'coalesce' | 'collect_list'
  | 'collect_set' | 'concat' | 'concat_ws' | 'cos' | 'count' | 'count_if' | 'element_at' | 'exists' | 'explode'
  | 'explode_outer' | 'filter' | 'first' | 'flatten' | 'floor' | 'from_json' | 'from_utc_timestamp' | 'get' | 'getbit'
  | 'greatest' | 'hash' | 'hex' | 'hour' | 'inline' | 'input_file_name' | 'lag' | 'last' | 'lead' | 'least' | 'ln'
  | 'shiftright' | 'lower' | 'replace' | 'url_decode'
  | 'map' | 'max' | 'max_by' | 'md5' | 'median' | 'min' | 'min_by' | 'monotonically_increasing_id' | 'nanvl'
  | 'negative' | 'nullif' | 'octet_length' | 'percentile' | 'percentile_approx' | 'pmod' | 'posexplode' | 'pow'
  | 'radians' | 'raise_error' | 'rand' | 'regexp_extract' | 'regexp_replace' | 'reverse' | 'rint' | 'rlike'
  | 'round' | 'row_number' | 'sequence' | 'shiftleft' | 'sin' | 'size' | 'slice' | 'sort_array' | 'split' | 'split_part'
  | 'sqrt' | 'startswith' | 'struct' | 'substring' | 'sum' | 'timestamp_micros' | 'timestamp_seconds' | 'to_json'
  | 'to_utc_timestamp' | 'transform' | 'translate' | 'trim' | 'try_divide' | 'try_element_at' | 'try_to_timestamp'
  | 'unhex' | 'unix_micros' | 'unix_millis' | 'unix_seconds' | 'weekday' | 'when' | 'xxhash64' | 'zip_with'
  | 'date_from_unix_date' | 'format_string'
  | 'aggregate' | 'array_max' | 'map_entries' | 'map_from_entries' | 'map_values';
